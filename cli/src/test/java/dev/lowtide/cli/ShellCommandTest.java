package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** {@code shell} with the kernel's own TCP and ping. Bounds on time are one-sided or wide, since machines are noisy. */
class ShellCommandTest {
    @TempDir
    Path folder;

    private NamespaceScript lab;

    @BeforeEach
    void prepare() {
        lab = new NamespaceScript(folder);
    }

    private static double median(List<Double> sorted) {
        return sorted.get(sorted.size() / 2);
    }

    @Test
    void cubicIsMarkedInTheClassicQueueAndEct1PingsPassIt() throws Exception {
        NamespaceScript.needsPrograms("iperf3", "tshark");
        lab.run("""
                echo 1 >/proc/sys/net/ipv4/tcp_ecn
                iperf3 --server >/dev/null &
                cat >inside <<'END'
                ping -c 5 -i 0.05 $LOWTIDE_HOST >idle4
                ping -c 5 -i 0.05 $LOWTIDE_HOST6 >idle6
                iperf3 --client $LOWTIDE_HOST --congestion cubic --parallel 2 --time 4 >/dev/null &
                sleep 1
                ping -c 40 -i 0.05 -Q 1 $LOWTIDE_HOST >ect1 &
                ping -c 40 -i 0.05 $LOWTIDE_HOST >not-ect
                wait
                exit 7
                END
                lowtide shell --rate 50Mbit --up-rate 10Mbit --rtt 20ms --summary summary.json --report report.html \\
                    --pcap all.pcap -- sh inside >output || echo $? >status
                tshark -n -r all.pcap -o ip.check_checksum:TRUE -o tcp.check_checksum:TRUE -Y 'tcp && ip.dsfield.ecn == 3' \\
                    -T fields -e ip.checksum.status -e tcp.checksum.status >checksums
                ip -brief link >links
                """);
        assertThat(lab.text("status")).isEqualTo("7\n");
        assertThat(lab.text("output")).isEmpty();
        assertThat(lab.pings("idle4").getFirst()).isBetween(20.0, 25.0);
        assertThat(lab.pings("idle6").getFirst()).isBetween(20.0, 25.0);
        assertThat(median(lab.pings("ect1"))).isLessThan(median(lab.pings("not-ect")));

        JsonNode summary = lab.json("summary.json");
        JsonNode up = summary.at("/links/0");
        assertThat(up.get("name").asString()).isEqualTo("up");
        assertThat(summary.at("/links/1/name").asString()).isEqualTo("down");
        assertThat(up.get("utilization").asDouble()).isBetween(0.25, 1.0);
        assertThat(up.at("/queues/0/packets").asLong()).isEqualTo(40);
        assertThat(up.at("/queues/0/delay_ms/p50").asDouble()).isLessThan(1.3);
        assertThat(up.at("/queues/1/delay_ms/p50").asDouble()).isGreaterThan(3);
        long marked = summary.at("/flows/0/marked").asLong()
                + summary.at("/flows/1/marked").asLong();
        assertThat(marked).isPositive();
        assertThat(summary.at("/flows/0/lost").asLong()).isLessThan(marked);
        assertThat(summary.at("/self_check/lost_outside_queue").asLong()).isZero();
        assertThat(lab.text("checksums").lines())
                .hasSizeGreaterThanOrEqualTo((int) marked)
                .containsOnly("1\t1");
        assertThat(lab.text("report.html")).contains("198.19.0.2");
        assertThat(lab.text("links")).doesNotContain("lowtide");
    }

    @Test
    void withoutRealRootShellsNestAndTheirRoundTripsAdd() throws Exception {
        NamespaceScript.needsPrograms("nft");
        lab.runWithoutRealRoot("""
                lowtide shell --rtt 10ms -- lowtide shell --rtt 30ms -- sh -c 'ping -c 5 -i 0.05 $LOWTIDE_HOST' >pings
                """);
        assertThat(lab.pings("pings").getFirst()).isBetween(40.0, 49.0);
    }

    @Test
    void natReachesAFurtherNamespaceAndTheNextRunCleansUpAfterKill9() throws Exception {
        NamespaceScript.needsPrograms("nft");
        lab.run("""
                state() { ip -brief link | cut -d' ' -f1; nft list ruleset; cat /proc/sys/net/ipv4/conf/*/forwarding; }
                far=$(place)
                ip link add near type veth peer name far netns $far
                ip address add 192.0.2.1/24 dev near
                ip link set near up
                at $far sh -c 'ip address add 192.0.2.2/24 dev far; ip link set far up'
                state >before
                lowtide shell --nat -- sh -c 'ping -c 2 -i 0.05 192.0.2.2 >pings; trap "" TERM; sleep 600 & echo $! >child; wait' &
                await test -s child
                kill -KILL $!
                await test ! -e /proc/$(cat child)/ns/net
                await sh -c '! ip link | grep lowtide'
                state >killed
                lowtide shell -- ping -c 1 -W 0.2 192.0.2.2 >without-nat || true
                state >after
                """);
        assertThat(lab.pings("pings")).hasSize(2);
        assertThat(lab.text("killed")).contains("masquerade");
        assertThat(lab.text("without-nat")).contains(" 0 received");
        assertThat(lab.text("after")).isEqualTo(lab.text("before"));
    }

    @Test
    void ctrlCGivesTheSummaryAndLeavesNothing() throws Exception {
        NamespaceScript.needsPrograms("nft");
        lab.run("""
                set -m
                lowtide shell --nat --dashboard 9100 --summary summary.json -- \\
                    sh -c 'ping -c 1 $LOWTIDE_HOST; setsid sleep 600 & echo $! >child; sleep 600' &
                await test -s child
                exec 3<>/dev/tcp/127.0.0.1/9100
                printf 'GET /metrics HTTP/1.0\\r\\n\\r\\n' >&3
                cat <&3 >metrics
                kill -INT -- -$!
                wait $! || echo $? >status
                test ! -e /proc/$(cat child)/ns/net
                { ip -brief link; nft list ruleset; } >left
                """);
        assertThat(lab.text("status")).isEqualTo("130\n");
        assertThat(lab.json("summary.json").get("total_packets").asLong()).isEqualTo(2);
        assertThat(lab.text("metrics")).contains("lowtide_queue_packets_total{link=\"up\",queue=\"C\"} 1\n");
        assertThat(lab.text("left")).doesNotContain("lowtide");
    }

    @Test
    void aMissingPermissionOrDeviceGetsItsRemedy() throws Exception {
        lab.run("""
                setpriv --bounding-set -all --inh-caps -all lowtide shell -- true 2>permission || true
                mount -t tmpfs none /dev/net
                lowtide shell -- true 2>device || true
                """);
        assertThat(lab.text("permission")).contains("unshare -Urn").hasLineCount(1);
        assertThat(lab.text("device")).contains("modprobe tun").hasLineCount(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --flow cubic                   | real programs make the flows
            --json                         | --summary FILE
            --up-rate fast                 | --up-rate
            --up-rate 1Mbit --up-trace a   | give one of them
            --up-aqm nothing               | --up-aqm
            --dashboard 70000              | is no port
            --offloads perhaps             | --offloads
            """)
    void badFlagsAreRefusedBeforeAnythingStarts(String flags, String message) {
        StringWriter err = new StringWriter();
        assertThat(Main.run(
                        new PrintWriter(new StringWriter()),
                        new PrintWriter(err),
                        ("shell " + flags + " -- true").split(" ")))
                .isEqualTo(2);
        assertThat(err.toString()).contains(message).hasLineCount(1);
    }
}
