package dev.lowtide.queue.dualq;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassifierTest {
    private static String queueOf(Rig rig, Rig.Source source) {
        return rig.queue.queueNames().get(rig.send(source).queue);
    }

    /** The packet is UDP with DSCP 45, from 10.0.0.1 port 1001 to 10.1.0.1 port 443. */
    @ParameterizedTest
    @CsvSource({
        "'', ECT1, L",
        "'', CE, L",
        "'', ECT0, C",
        "'', NOT_ECT, C",
        "any_ect, ECT0, L",
        "any_ect, NOT_ECT, C",
        "l4s off, ECT1, C",
        "l4s off, CE, C",
        "admit_dscp ef+nqb, NOT_ECT, L",
        "admit_dscp ef, NOT_ECT, C",
        "admit_protocol udp, ECT0, L",
        "admit_protocol tcp+50, ECT0, C",
        "admit_port 53+443, NOT_ECT, L",
        "admit_port 1001, NOT_ECT, L",
        "admit_port 80, NOT_ECT, C",
        "admit_address 10.1.0.0/16, ECT0, L",
        "admit_address 10.0.0.0/31, ECT0, L",
        "admit_address 10.0.0.2/31, ECT0, C",
        "admit_address ::/0, ECT0, C",
        "exclude_address 10.0.0.1, ECT1, C",
        "exclude_address 10.0.0.2, ECT1, L",
        "exclude_dscp 45, CE, C",
        "exclude_protocol udp, ECT1, C",
        "admit_dscp nqb exclude_port 443, ECT1, C"
    })
    @Tag("rfc9331:5.1:a")
    @Tag("rfc9331:5.1:b")
    @Tag("rfc9331:5.1:h")
    @Tag("rfc9331:5.4.1.1:c")
    @Tag("rfc9331:5.4.1.2:a")
    @Tag("rfc9331:5.4.1.2:b")
    @Tag("rfc9332:2.5.1:a")
    @Tag("dualq:2.4:b")
    void rulesChooseTheQueueAndLeaveTheCodepoint(String rules, Ecn ecn, String expected) {
        for (String name : List.of("dualpi2 ", "curvy_red ")) {
            Rig rig = new Rig(name + rules);
            Rig.Source source = rig.source(ecn);
            source.dscp = 45;
            assertThat(queueOf(rig, source)).isEqualTo(expected);
            assertThat(rig.serve().ecn).isEqualTo(ecn);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "2001:db8::/32, 2001:db8:1::1, true",
        "2001:db8::/48, 2001:db8:1::1, false",
        "2001:db8::/127, 2001:db8::1, true",
        "2001:db8::, 2001:db8::1, false",
        "0.0.0.0/0, 2001:db8::1, false"
    })
    void prefixesMatchIpv6(String prefix, String address, boolean expected) {
        assertThat(Prefix.KIND.parse(prefix).contains(Address.parse(address))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "on, ECT0 ECT0, C",
        "on, ECT0 NOT_ECT, C",
        "on, NOT_ECT, L",
        "on, ECT1, L",
        "on, ECT1 ECT0, L",
        "on, ECT0 ECT1, L",
        "off, ECT0, L"
    })
    @Tag("rfc9331:5.3:a")
    void ceIsClassicOnlyInAFlowThatHasSentOnlyEct0(String aware, String earlier, String expected) {
        Rig rig = new Rig("dualpi2 flow_aware_ce " + aware);
        Rig.Source source = rig.source(Ecn.CE);
        for (String codepoint : earlier.split(" ", -1)) {
            source.ecn = Ecn.valueOf(codepoint);
            rig.send(source);
        }
        source.ecn = Ecn.CE;
        assertThat(queueOf(rig, source)).isEqualTo(expected);
        assertThat(queueOf(rig, rig.source(Ecn.CE))).isEqualTo("L");
    }
}
