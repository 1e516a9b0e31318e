package dev.lowtide.live.shell;

import dev.lowtide.live.linux.NetworkNamespace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Lets a shell use the name servers on its host's loopback, as systemd-resolved's and Docker's are. Each gets a stand-in
 * at the same address inside, whose queries cross the bottleneck.
 */
final class LocalResolvers implements AutoCloseable {
    static final Path SYSTEM_FILE = Path.of("/etc/resolv.conf");
    private static final Pattern ON_LOOPBACK =
            Pattern.compile("(?m)^nameserver[ \\t]+(127(?:\\.\\d{1,3}){3}|::1)(?![\\w.:])");
    private static final int PORT = 53;

    private final List<Relay> relays = new ArrayList<>();

    LocalResolvers(Path file, NetworkNamespace namespace, Addresses addresses, Consumer<String> warnings) {
        InetAddress inner = InetAddress.ofLiteral(addresses.inner4());
        for (String resolver : listedIn(file)) {
            try {
                Relay.Ports real = new Relay.Ports(InetAddress.ofLiteral(resolver), PORT);
                Relay outside =
                        new Relay(new Relay.Ports(InetAddress.ofLiteral(addresses.outer4()), 0), real, inner::equals);
                relays.add(outside);
                relays.add(namespace.call(() -> new Relay(real, outside.ports(), client -> true)));
            } catch (IOException | UncheckedIOException | IllegalArgumentException e) {
                warnings.accept("the name server " + resolver + " is out of the shell's reach: " + e.getMessage());
            }
        }
    }

    private static List<String> listedIn(Path file) {
        try {
            return ON_LOOPBACK
                    .matcher(Files.readString(file, StandardCharsets.ISO_8859_1))
                    .results()
                    .map(match -> match.group(1))
                    .distinct()
                    .toList();
        } catch (IOException none) {
            return List.of();
        }
    }

    @Override
    public void close() {
        relays.forEach(Relay::close);
    }
}
