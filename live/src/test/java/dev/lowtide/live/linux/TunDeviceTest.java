package dev.lowtide.live.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.foreign.*;
import java.net.*;
import java.net.InetAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TunDeviceTest {
    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    @Test
    void readsWhatTheKernelRoutesToItAndVanishesWhenClosed() throws IOException {
        NetworkNamespace namespace = namespaces.create();
        try (Arena arena = Arena.ofConfined();
                TunDevice tun = namespace.call(() -> TunDevice.open("test%d"));
                Poller poller = new Poller(tun.fd());
                DatagramSocket socket = namespace.call(DatagramSocket::new)) {
            MemorySegment buffer = arena.allocate(2000);
            assertThat(tun.read(buffer.address(), 2000)).isEqualTo(-Errno.EAGAIN);
            namespace.ip("link set test0 addrgenmode none", "address add 192.0.2.1/24 dev test0", "link set test0 up");
            socket.send(new DatagramPacket(new byte[100], 100, InetAddress.ofLiteral("192.0.2.2"), 9));
            poller.await(20_000_000_000L);
            assertThat(poller.isReady(0)).isTrue();
            assertThat(tun.read(buffer.address(), 2000)).isEqualTo(20 + 8 + 100);
        }
        assertThat(namespace.call(() -> SystemProgram.ip("link show"))).doesNotContain("test0");
    }

    @Test
    void aNameInUseGetsARemedy() {
        NetworkNamespace namespace = namespaces.create();
        assertThatThrownBy(() -> namespace.call(() -> TunDevice.open("lo"))).hasMessageContaining("choose another");
    }
}
