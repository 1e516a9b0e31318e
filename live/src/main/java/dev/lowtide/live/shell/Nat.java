package dev.lowtide.live.shell;

import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.NamespaceLock;
import dev.lowtide.live.linux.SystemProgram;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Routes shells' packets onward, under this host's addresses. All the shells of a namespace share one nftables table,
 * which also records where forwarding was turned on for them. So whoever comes last can undo everything, also for a
 * shell that was killed.
 */
final class Nat {
    private static final String TABLE = "inet lowtide";
    private static final String LOCK = "lowtide-nat";
    private static final Pattern DROPPING = Pattern.compile("chain (\\S+) \\{[^}]*hook forward[^}]*policy drop");
    private static final Pattern QUOTED = Pattern.compile("\"([^\"]+)\"");

    /** Where forwarding was off before, only the shells' packets may use it. */
    private static final String RULES = """
            table inet lowtide {
                set shells { type ifname; }
                set opened_ipv4 { type ifname; }
                set opened_ipv6 { type ifname; }
                chain translate {
                    type nat hook postrouting priority 100;
                    iifname @shells masquerade
                }
                chain guard {
                    type filter hook forward priority 0;
                    oifname @shells ct state established,related accept
                    meta nfproto ipv4 iifname @opened_ipv4 drop
                    meta nfproto ipv6 iifname @opened_ipv6 drop
                }
            }
            """;

    private Nat() {}

    /** Starts routing for the shell behind an interface. Returns whether IPv6 is routed too. */
    static boolean add(String shell) {
        SystemProgram.NFT.require();
        boolean routesIpv6 = Sysctl.is("ipv6/conf/all/forwarding", "1");
        NamespaceLock.holding(LOCK, () -> {
            nft((exists() ? "" : RULES) + element("add", "shells", shell));
            if (!Sysctl.set(forwarding("ipv4", shell), "1")) {
                throw new LinuxException(
                        "Cannot turn on forwarding, because /proc/sys is read-only. Start the container with --sysctl net.ipv4.ip_forward=1.");
            }
            open("ipv4");
            if (!routesIpv6) {
                open("ipv6");
            }
        });
        return routesIpv6 || Sysctl.set(forwarding("ipv6", shell), "1");
    }

    /** Says so if another firewall, such as Docker's or ufw's, drops forwarded packets; no rule of ours can overrule it. */
    static Optional<String> obstacle() {
        return DROPPING.matcher(SystemProgram.NFT.run("", "list", "chains"))
                .results()
                .findFirst()
                .map(match -> "the firewall's chain " + match.group(1)
                        + " drops forwarded packets by default; if nothing gets through, let it accept those from and to"
                        + " the interfaces lowtide*, as with: iptables -I FORWARD -i lowtide+ -j ACCEPT;"
                        + " iptables -I FORWARD -o lowtide+ -j ACCEPT");
    }

    /** Stops routing for this shell and for those that are gone. After the last, nothing is left. */
    static void remove(String shell) {
        if (SystemProgram.NFT.find().isEmpty() || !exists()) {
            return;
        }
        NamespaceLock.holding(LOCK, () -> {
            if (!exists()) {
                return;
            }
            List<String> present = Sysctl.interfaces();
            List<String> shells = elements("shells");
            List<String> gone = shells.stream()
                    .filter(name -> name.equals(shell) || !present.contains(name))
                    .toList();
            if (gone.size() < shells.size()) {
                gone.forEach(name -> nft(element("delete", "shells", name)));
                return;
            }
            for (String family : List.of("ipv4", "ipv6")) {
                elements("opened_" + family).forEach(name -> Sysctl.set(forwarding(family, name), "0"));
            }
            nft("delete table " + TABLE + "\n");
        });
    }

    /** Replies come in by other interfaces, which must forward too. Each is recorded before it is changed. */
    private static void open(String family) {
        List<String> closed = Sysctl.interfaces().stream()
                .filter(name ->
                        !name.matches("lo|lowtide\\d+|.*[\"\\\\*].*") && Sysctl.is(forwarding(family, name), "0"))
                .toList();
        if (!closed.isEmpty()) {
            nft(closed.stream()
                    .map(name -> element("add", "opened_" + family, name))
                    .collect(Collectors.joining()));
            closed.forEach(name -> Sysctl.set(forwarding(family, name), "1"));
        }
    }

    /** IPv6's switch for one interface came in Linux 6.17. Its global one would stop the host's autoconfiguration. */
    private static String forwarding(String family, String name) {
        return family + "/conf/" + name + (family.equals("ipv4") ? "/forwarding" : "/force_forwarding");
    }

    private static boolean exists() {
        try {
            return SystemProgram.NFT.run("", "list", "tables").lines().anyMatch(("table " + TABLE)::equals);
        } catch (LinuxException noNftables) {
            return false;
        }
    }

    private static List<String> elements(String set) {
        return QUOTED.matcher(SystemProgram.NFT.run("", "list set " + TABLE + " " + set))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static String element(String verb, String set, String name) {
        return verb + " element " + TABLE + " " + set + " { \"" + name + "\" }\n";
    }

    private static void nft(String script) {
        SystemProgram.NFT.run(script, "-f", "-");
    }
}
