package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class LinkCommandTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"off", "on"})
    void tcpWithOffloadsCrossesInPacketsOfWireSizeUntilAnInterfaceGoes(String offloads) throws Exception {
        NamespaceScript.needsPrograms("iperf3");
        NamespaceScript lab = new NamespaceScript(folder);
        lab.run("offloads=" + offloads + "\n" + """
                side() {
                    ip link add $1 type veth peer name wire netns $2
                    ip link set $1 up
                    at $2 sh -ec "ip address add 192.0.2.$3/24 dev wire; ip address add 2001:db8::$3/64 dev wire nodad
                        ip link set wire up; echo 1 >/proc/sys/net/ipv4/tcp_ecn"
                }
                client=$(place) server=$(place)
                side west $client 1
                side east $server 2
                at $server iperf3 --server >/dev/null &
                lowtide link west east --rate 100Mbit --rtt 4ms --mark 1% --offloads $offloads --json >summary.json 2>messages &
                await grep -q forwarding messages
                at $client ping -c 3 -i 0.05 -s 4000 192.0.2.2 >pings
                await at $client iperf3 --client 192.0.2.2 --congestion cubic --bytes 3M
                await at $client iperf3 --client 2001:db8::2 --congestion cubic --bytes 3M --reverse
                for end in $client $server; do at $end nstat -asz TcpInCsumErrors | grep Csum; done >errors
                ip link delete east
                at $client ping -c 1 -W 0.1 192.0.2.2 || true
                wait $! || echo $? >status
                """);
        assertThat(lab.pings("pings")).hasSize(3).allMatch(ms -> ms >= 4);
        assertThat(lab.text("errors").lines()).hasSize(2).allMatch(line -> line.matches("\\S+ +0 .*"));
        JsonNode summary = lab.json("summary.json");
        for (int flow = 0; flow < 2; flow++) {
            // What the sender still held when iperf3 stopped is missing.
            assertThat(summary.at("/flows/" + flow + "/packets").asLong()).isGreaterThan(700);
            assertThat(summary.at("/flows/" + flow + "/marked").asLong()).isPositive();
        }
        JsonNode self = summary.get("self_check");
        assertThat(self.at("/unusual/not_ip").asLong()).isPositive();
        assertThat(self.at("/unusual/fragment").asLong()).isEqualTo(18);
        assertThat(self.at("/unusual/oversized").asLong()).isZero();
        assertThat(self.at("/lost/unsplittable").asLong()).isZero();
        assertThat(lab.text("status")).isEqualTo("1\n");
        assertThat(lab.text("messages")).contains("The interface east has gone away");
    }
}
