package dev.lowtide.reecn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Offset.offset;

import dev.lowtide.packet.Packet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BorderMeterTest {
    private final BorderMeter meter = new BorderMeter(1);

    private void pass(int flow, ExtendedEcn codepoint, int packets) {
        Packet packet = ModelFlow.packet(ModelFlow.key(flow, 1), codepoint);
        for (int i = 0; i < packets; i++) {
            meter.add(packet);
        }
    }

    @Test
    void givesAppendixAsFiguresAndIgnoresLegacyTraffic() {
        pass(1, ExtendedEcn.RE_ECHO, 295);
        pass(1, ExtendedEcn.CANCELLED, 3);
        pass(1, ExtendedEcn.NEGATIVE, 97);
        pass(1, ExtendedEcn.RECT, 9605);
        pass(2, ExtendedEcn.ECT0, 5000);
        assertThat(meter.tally().upstream()).isEqualTo(0.01);
        assertThat(meter.tally().wholePath()).isEqualTo(0.0298);
        assertThat(meter.tally().downstream()).isCloseTo(0.02, offset(1e-12));
        assertThat(meter.owedBytes()).isEqualTo(198 * 1500);
    }

    @ParameterizedTest
    @CsvSource({"100, 0", "200000, 0.15"})
    void negativeFlowsDoNotLowerTheBill(int flows, double error) {
        for (int flow = 0; flow < flows; flow += 2) {
            pass(flow, ExtendedEcn.FNE, 1);
            pass(flow, ExtendedEcn.RE_ECHO, 2);
            pass(flow, ExtendedEcn.NEGATIVE, 1);
            pass(flow + 1, ExtendedEcn.NEGATIVE, 2);
        }
        assertThat(meter.tally().worthBytes()).isZero();
        assertThat(meter.owedBytes() / (flows * 1500.0)).isCloseTo(1, offset(error));
    }
}
