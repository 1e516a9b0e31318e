package dev.lowtide.live.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.SystemProgram;
import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.packet.Address;
import dev.lowtide.param.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TunHostTest {
    private static final Address OURS = Address.parse("192.0.2.2");

    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    @Test
    void aPersistentInterfaceIsUsedAsItIsAndStays() {
        NetworkNamespace namespace = namespaces.create();
        namespace.ip("tuntap add t0 mode tun", "address add 192.0.2.1/24 dev t0", "link set t0 mtu 1300");
        assertThatThrownBy(() -> namespace.call(() -> new TunHost("t0", OURS, null, null)))
                .hasMessageContaining("ip link set t0 up");
        namespace.ip("link set t0 up");
        try (TunHost host = namespace.call(() -> new TunHost("t0", OURS, null, null))) {
            assertThat(host.mtuBytes()).isEqualTo(1300);
        }
        assertThat(namespace.call(() -> SystemProgram.ip("route show")))
                .contains("192.0.2.0/24 dev t0")
                .hasLineCount(1);
    }

    @Test
    void theKernelsOwnAddressIsRefused() {
        NetworkNamespace namespace = namespaces.create();
        namespace.ip("address add 192.0.2.2/32 dev lo");
        assertThatThrownBy(() -> namespace.call(() -> new TunHost("t0", OURS, null, null)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("is the kernel's");
    }
}
