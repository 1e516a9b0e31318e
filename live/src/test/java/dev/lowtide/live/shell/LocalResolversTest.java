package dev.lowtide.live.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.bridge.Bottleneck;
import dev.lowtide.live.bridge.Layout;
import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.scenario.Scenario;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class LocalResolversTest {
    private static final InetSocketAddress RESOLVER = new InetSocketAddress(InetAddress.ofLiteral("127.0.0.53"), 53);
    private static final int TIMEOUT_MILLIS = 20_000;

    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    @Test
    @SuppressWarnings("try") // the resolvers work unseen
    void queriesToTheHostsLoopbackCrossTheBottleneck(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("resolv.conf"), "nameserver 192.0.2.1\nnameserver 127.0.0.53 # stub\n");
        Scenario scenario = Scenario.of("rtt=2ms warmup=0s", "aqm=pfifo", "cubic");
        NetworkNamespace host = namespaces.create();
        List<String> warnings = new ArrayList<>();
        try (Enclosure shell = host.call(() -> new Enclosure(false, false, warnings::add));
                Bottleneck bottleneck =
                        Bottleneck.start(Layout.of(scenario, scenario), shell.inner(), shell.outer(), false, null);
                LocalResolvers resolvers =
                        host.call(() -> new LocalResolvers(file, shell.namespace(), shell.addresses(), warnings::add));
                DatagramSocket udpServer = host.call(() -> new DatagramSocket(RESOLVER));
                ServerSocket tcpServer = host.call(() -> new ServerSocket(53, 1, RESOLVER.getAddress()));
                DatagramSocket udpClient = shell.namespace().call(DatagramSocket::new);
                Socket tcpClient = shell.namespace().call(() -> new Socket(RESOLVER.getAddress(), 53))) {
            udpServer.setSoTimeout(TIMEOUT_MILLIS);
            udpClient.setSoTimeout(TIMEOUT_MILLIS);
            udpClient.connect(RESOLVER);
            udpClient.send(new DatagramPacket(new byte[] {1, 2}, 2));
            DatagramPacket message = new DatagramPacket(new byte[10], 10);
            udpServer.receive(message);
            udpServer.send(new DatagramPacket(new byte[] {message.getData()[1]}, 1, message.getSocketAddress()));
            udpClient.receive(message);
            assertThat(Arrays.copyOf(message.getData(), message.getLength())).containsExactly(2);

            tcpServer.setSoTimeout(TIMEOUT_MILLIS);
            tcpClient.setSoTimeout(TIMEOUT_MILLIS);
            tcpClient.getOutputStream().write(7);
            try (Socket accepted = tcpServer.accept()) {
                accepted.setSoTimeout(TIMEOUT_MILLIS);
                accepted.getOutputStream().write(accepted.getInputStream().read() + 1);
            }
            assertThat(tcpClient.getInputStream().readAllBytes()).containsExactly(8);
            assertThat(bottleneck.finish().run().flows()).hasSize(4);
            assertThat(warnings).isEmpty();
        }
    }
}
