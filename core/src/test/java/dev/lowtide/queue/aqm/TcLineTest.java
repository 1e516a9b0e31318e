package dev.lowtide.queue.aqm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.param.BadInputException;
import dev.lowtide.queue.QueueSpec;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TcLineTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        qdisc fq_codel 0: dev eth0 root refcnt 2 limit 10240p flows 1024 quantum 1514 target 5ms interval 100ms memory_limit 32Mb ecn drop_batch 64 | fq_codel quantum 1514
        qdisc fq_codel 8001: parent 1:1 limit 10240p flows 1024 target 5.0ms interval 100.0ms memory_limit 32Mb | fq_codel noecn
        tc qdisc add dev eth0 root fq_codel | fq_codel ecn
        fq_codel ce_threshold 1ms ce_threshold_selector 1/3 | fq_codel ce_threshold 1000us ce_threshold_selector 0x01/0x03
        fq_codel quantum 100 target 5000 | fq_codel quantum 256 target 5ms
        fq_codel flows 1 target 1ms interval 20ms | fq_codel,flows=1,target=1ms,interval=20ms
        qdisc codel 8002: root refcnt 2 limit 1000p target 5ms interval 100ms | codel
        qdisc pie 8003: root refcnt 2 limit 1000p target 15ms tupdate 15ms alpha 2 beta 20 | pie noecn nobytemode no_dq_rate_estimator
        pie limit 100 target 5ms tupdate 32ms alpha 2 beta 20 ecn | pie ecn limit 100p target 5ms tupdate 32ms
        red limit 400000 avpkt 1000 adaptive bandwidth 50Mbit ecn | red min 33333 max 100000 burst 55 adaptative ecn bandwidth 50Mbit
        red limit 150000 avpkt 1000 | red limit 150000 min 12500 max 37500 burst 20 bandwidth 10Mbit probability 0.02
        red min 30000 | red min 30000 max 90000 burst 50
        qdisc red 1: root limit 400000b min 30Kb max 90Kb ecn ewma 5 probability 0.02 Scell_log 15 | red min 30720 ecn ewma 5 scell_log 15
        dualpi2 target 5000 tupdate 32000 step_thresh 2000 | dualpi2 target 5ms tupdate 32ms step_thresh 2ms
        dualpi2 max_rtt 120000 typical_rtt 20000 | dualpi2 max_rtt 120ms typical_rtt 20ms
        curvy_red min_th 5000 | curvy_red min_th 5ms
        step step_thresh 5p | step threshold 5 packets
        """)
    void aLineMeansWhatItDoesInTcAndSurvivesPrinting(String line, String same) {
        QueueSpec spec = QueueSpec.parse(line);
        assertThat(spec).hasToString(QueueSpec.parse(same).toString());
        assertThat(QueueSpec.parse(spec.toString()).settings()).isEqualTo(spec.settings());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        red qevent mark block 10 | 'qevent'
        codel flows 4 | 'flows'
        codel ce_threshold 1ms ce_threshold_selector 1/3 | 'ce_threshold_selector'
        codel target 5 | 5ms, or 5us
        dualpi2 step_thresh 5 | 5ms, or 5us
        fq_codel flows 65537 | flows
        fq_codel ce_threshold_selector 1/3 | ce_threshold 1ms
        fq_codel ce_threshold 1ms ce_threshold_selector 1 | VALUE/MASK
        fq_codel ce_threshold 1ms ce_threshold_selector 09/256 | VALUE/MASK
        pie alpha 33 | alpha
        pie alpha 0.125 | whole number
        red nodrop | needs 'ecn'
        red min 9000 max 3000 | must be from
        red min 30000 burst 5 | burst 31
        red limit 1000 | in bytes
        red limit 1000p | wrong unit
        red limit 1GB | too large
        red burst 60 ewma 5 | only one
        red probability 0 | greater than zero
        """)
    void whatCannotBeHonouredIsRefusedByName(String line, String complaint) {
        assertThatThrownBy(() -> QueueSpec.parse(line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(complaint);
    }
}
