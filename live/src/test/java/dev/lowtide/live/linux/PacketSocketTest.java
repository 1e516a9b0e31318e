package dev.lowtide.live.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PacketSocketTest {
    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    @Test
    void aFrameArrivesWithItsVlanTagAndOneTooLongIsRefused() {
        NetworkNamespace namespace = namespaces.create();
        namespace.ip(
                "link add west type veth peer name east",
                "link set west addrgenmode none",
                "link set east addrgenmode none",
                "link set west up",
                "link set east up");
        byte[] frame = new byte[Port.VIRTIO_BYTES + 64];
        ByteBuffer.wrap(frame, Port.VIRTIO_BYTES, 64)
                .putLong(-1)
                .putInt(2)
                .putInt(0x8100_2007)
                .putInt(0x88b5_0102);
        try (Arena arena = Arena.ofConfined();
                PacketSocket west = namespace.call(() -> new PacketSocket("west"));
                PacketSocket east = namespace.call(() -> new PacketSocket("east"));
                Poller poller = new Poller(east.fd())) {
            MemorySegment buffer = arena.allocate(4000);
            assertThat(west.write(buffer.address(), 4000)).isEqualTo(-Errno.EMSGSIZE);
            assertThat(west.write(
                            arena.allocateFrom(ValueLayout.JAVA_BYTE, frame).address(), frame.length))
                    .isPositive();
            poller.await(20_000_000_000L);
            assertThat(east.read(buffer.address(), 4000)).isEqualTo(frame.length);
            assertThat(buffer.asSlice(Port.VIRTIO_BYTES, 64).toArray(ValueLayout.JAVA_BYTE))
                    .isEqualTo(Arrays.copyOfRange(frame, Port.VIRTIO_BYTES, frame.length));
        }
    }

    @Test
    void anUnusableInterfaceIsRefusedWithTheRemedy() {
        NetworkNamespace namespace = namespaces.create();
        namespace.ip("link add west type veth peer name east");
        assertThatThrownBy(() -> namespace.call(() -> new PacketSocket("west")))
                .hasMessageContaining("set dev west up");
        assertThatThrownBy(() -> namespace.call(() -> new PacketSocket("lo"))).hasMessageContaining("no Ethernet");
        assertThatThrownBy(() -> namespace.call(() -> new PacketSocket("north")))
                .hasMessageContaining("ip link");
    }
}
