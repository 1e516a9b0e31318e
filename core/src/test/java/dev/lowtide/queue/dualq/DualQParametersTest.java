package dev.lowtide.queue.dualq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lowtide.param.BadInputException;
import dev.lowtide.queue.QueueSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DualQParametersTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "tc qdisc add dev eth0 root dualpi2 limit 10000 target 15ms tupdate 16ms alpha 0.16 beta 3.2 l4s_ect coupling_factor 2 drop_on_overload step_thresh 1ms min_qlen_step 0 drop_dequeue split_gso classic_protection 10 | dualpi2",
                "qdisc dualpi2 8001: root refcnt 2 limit 10000p memlimit 30280000B target 15ms tupdate 16ms alpha 0.156250 beta 3.195312 step_thresh 1ms min_qlen_step 0p coupling_factor 2 drop_on_overload drop_dequeue classic_protection 10% l4s_ect split_gso | dualpi2 memlimit 30280000 alpha 0.15625 beta 3.195312",
                "qdisc dualpi2 1: parent 1:1 limit 100p any_ect overflow step_thresh 5pkt drop_enqueue no_split_gso | dualpi2 limit 100 ecn_mask any_ect drop_on_overload off step_thresh 5p drop_enqueue on split_gso off",
                "dualpi2 ramp | dualpi2 step_thresh 800us range 400us min_qlen_step 1",
                "dualpi2 typical_rtt 20ms | dualpi2 max_rtt 120ms",
                "curvy_red | curvy_red real s_c -1 f_c 5 u 1 min_th 0 coupling_factor 2"
            })
    void spellingsOfTheSameQueueAreEqual(String one, String other) {
        assertThat(QueueSpec.parse(one)).isEqualTo(QueueSpec.parse(other));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "dualpi2",
                "curvy_red",
                "dualpi2 max_rtt 100ms",
                "dualpi2 typical_rtt 7ms rtt_ratio 1.3",
                "dualpi2 ramp protect burst 4ms tshift 1ms",
                "curvy_red integer rtt_ratio 3 classic_cc cubic classic_protection 1/16 limit 1MB limit_l 5ms",
                "dualpi2 scheduler priority admit_dscp ef+nqb admit_address 10.0.0.0/8+2001:db8::/32 exclude_protocol esp exclude_port 1+2 l4s off"
            })
    void theResolvedLineReadsBackTheSame(String line) {
        QueueSpec spec = QueueSpec.parse(line);
        assertThat(QueueSpec.parse(spec.toString())).isEqualTo(spec);
    }

    /** RFC 9332 Figure 2, lines 12 to 14. */
    @Test
    void theGainsFollowFromTheRtts() {
        assertThat(QueueSpec.parse("dualpi2 max_rtt 100ms typical_rtt 15ms").toString())
                .contains("target 15ms tupdate 15ms alpha 0.15 beta 3 ");
        assertThat(QueueSpec.parse("dualpi2 max_rtt 30ms typical_rtt 20ms").toString())
                .contains("target 20ms tupdate 10ms alpha 1.11111 beta 10 ");
    }

    /** Table 1 of the 2016 draft gives the exponents; RFC 9332 equation 7 gives the factor. */
    @ParameterizedTest
    @CsvSource({"1, 1, 0", "2, 2, 1", "3, 2, 2", "4, 3, 2", "5, 3, 3"})
    void theCouplingFactorFollowsFromAnRttRatio(int ratio, int renoExponent, int cubicExponent) {
        assertThat(factor("curvy_red rtt_ratio " + ratio)).isEqualTo(1 << renoExponent);
        assertThat(factor("curvy_red classic_cc cubic rtt_ratio " + ratio)).isEqualTo(1 << cubicExponent);
        assertThat(factor("dualpi2 rtt_ratio " + ratio)).isCloseTo(1.64 * ratio, within(1e-9));
    }

    private static double factor(String line) {
        return QueueSpec.parse(line).settings().get(DualQParameters.COUPLING_FACTOR);
    }

    @ParameterizedTest
    @CsvSource({
        "dualpi2 targt 5ms, target",
        "dualpi2 ce_threshold 1ms, ce_threshold",
        "curvy_red alpha 1, alpha",
        "dualpi2 target 15, has no unit",
        "dualpi2 limit 0, greater than zero",
        "dualpi2 limit -1, negative",
        "dualpi2 limit 99999999999, out of range",
        "dualpi2 coupling_factor 0, greater than zero",
        "dualpi2 classic_protection 101, classic_protection",
        "dualpi2 classic_protection 0.1, like 10%",
        "dualpi2 max_rtt 100ms target 5ms, only one",
        "dualpi2 max_rtt 10ms typical_rtt 20ms, longer than",
        "dualpi2 rtt_ratio 2 coupling_factor 2, only one",
        "dualpi2 scheduler wrr tshift 5ms, tshift",
        "dualpi2 scheduler priority classic_protection 5%, classic_protection",
        "dualpi2 protect_score 1ms, no effect",
        "dualpi2 ramp step_thresh 5p, both in packets",
        "curvy_red integer coupling_factor 3, power of two",
        "dualpi2 admit_address 10.0.0.0/33, out of range",
        "dualpi2 admit_protocol upd, udp"
    })
    void whatCannotTakeEffectIsRefused(String line, String message) {
        assertThatThrownBy(() -> QueueSpec.parse(line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
