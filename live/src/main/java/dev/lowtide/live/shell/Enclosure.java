package dev.lowtide.live.shell;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.Port;
import dev.lowtide.live.linux.SystemProgram;
import dev.lowtide.live.linux.TunPort;
import dev.lowtide.param.BadInputException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A new network namespace whose only way out is a pair of TUN interfaces, one inside and one in the calling thread's
 * namespace. Nothing passes until a bottleneck joins {@link #inner} and {@link #outer}.
 */
public final class Enclosure implements AutoCloseable {
    private static final String INNER_NAME = "lt0";
    /** Room for the packets that arrive while the bottleneck's thread waits for a core. */
    private static final int RING_PACKETS = 10_000;

    /** A new namespace would otherwise forget these settings of the one around it. */
    private static final List<String> INHERITED =
            List.of("tcp_ecn", "tcp_ecn_option", "tcp_congestion_control", "tcp_rmem", "tcp_wmem", "ping_group_range");

    private final Deque<Runnable> undo = new ArrayDeque<>();
    private final Map<String, String> environment = new LinkedHashMap<>();
    private final NetworkNamespace namespace;
    private final Addresses addresses;
    private final TunPort inner;
    private final TunPort outer;
    private final Sweeper sweeper;

    /**
     * Sets it all up, or nothing.
     *
     * @param offloads whether the interfaces take TCP packets of up to 64 KiB
     * @param nat whether to route onward; a shell inside another always does, to reach the outermost host
     */
    public Enclosure(boolean offloads, boolean nat, Consumer<String> warnings) {
        try {
            namespace = new NetworkNamespace();
            undo.push(namespace::close);
            SystemProgram.IP.require();
            inner = namespace.call(() -> new TunPort(INNER_NAME, offloads));
            undo.push(inner::close);
            int depth = depth();
            outer = openOuter(depth, offloads);
            undo.push(outer::close);
            addresses = new Addresses(depth, Integer.parseInt(outer.name().replaceAll("\\D", "")));
            boolean ipv6 = configure();
            INHERITED.forEach(name -> inherit("ipv4/" + name));
            Nat.remove(outer.name());
            boolean nested = depth > 0 && System.getenv("LOWTIDE_HOST") != null;
            boolean routes = nat || (nested && SystemProgram.NFT.find().isPresent());
            if (routes) {
                undo.push(() -> Nat.remove(addresses.outerName()));
                if (!Nat.add(outer.name()) && ipv6) {
                    warnings.accept(
                            "IPv6 is not routed onward; that takes Linux 6.17, or sysctl net.ipv6.conf.all.forwarding=1");
                }
                Nat.obstacle().ifPresent(warnings);
                undo.push(new LocalResolvers(LocalResolvers.SYSTEM_FILE, namespace, addresses, warnings)::close);
            } else if (nested) {
                warnings.accept("this shell reaches only the shell around it; install nftables to reach further");
            }
            describe(ipv6, nested && routes);
            sweeper = new Sweeper(namespace);
            undo.push(sweeper::close);
        } catch (RuntimeException e) {
            unwind(undo);
            throw e;
        }
    }

    /** Where the programs' packets come out: a bottleneck's near port. */
    public Port inner() {
        return inner;
    }

    /** A bottleneck's far port. */
    public Port outer() {
        return outer;
    }

    public Addresses addresses() {
        return addresses;
    }

    public NetworkNamespace namespace() {
        return namespace;
    }

    /** Starts a program inside, with {@code LOWTIDE_HOST} and its kin in its environment. */
    public Process start(ProcessBuilder program) {
        program.environment().remove("LOWTIDE_HOST6");
        program.environment().putAll(environment);
        return namespace.call(program::start);
    }

    /** Ends every process inside. */
    public void endProcesses() {
        sweeper.close();
    }

    @Override
    public void close() {
        unwind(undo);
    }

    private static void unwind(Deque<Runnable> steps) {
        Runnable step = steps.poll();
        if (step != null) {
            try {
                step.run();
            } finally {
                unwind(steps);
            }
        }
    }

    private static List<InetAddress> addressesOf(Predicate<String> interfaceName) {
        try {
            return NetworkInterface.networkInterfaces()
                    .filter(each -> interfaceName.test(each.getName()))
                    .flatMap(NetworkInterface::inetAddresses)
                    .toList();
        } catch (SocketException noneHasAnAddress) {
            return List.of();
        }
    }

    private static int depth() {
        int depth = addressesOf(INNER_NAME::equals).stream()
                .filter(address -> address.getHostAddress().startsWith(Addresses.PREFIX))
                .mapToInt(address -> Addresses.depthOf(address.getAddress()) + 1)
                .max()
                .orElse(0);
        if (depth > Addresses.MAX_DEPTH) {
            throw new BadInputException(
                    "shells nest at most " + (Addresses.MAX_DEPTH + 1) + " deep; use --link for a longer path");
        }
        return depth;
    }

    /** The interface's name is the claim on a slot, so shells that start together cannot take the same one. */
    private static TunPort openOuter(int depth, boolean offloads) {
        Set<String> taken = addressesOf(name -> true).stream()
                .map(InetAddress::getHostAddress)
                .collect(Collectors.toSet());
        List<String> names = Sysctl.interfaces();
        for (int slot = 0; slot < Addresses.SLOTS; slot++) {
            Addresses candidate = new Addresses(depth, slot);
            if (!names.contains(candidate.outerName())
                    && !taken.contains(candidate.outer4())
                    && !taken.contains(candidate.inner4())) {
                try {
                    return new TunPort(candidate.outerName(), offloads);
                } catch (LinuxException e) {
                    if (e.errno() != Errno.EBUSY) {
                        throw e;
                    }
                }
            }
        }
        throw new LinuxException("Cannot start another shell: " + Addresses.SLOTS + " are running. End some.");
    }

    /** Returns whether there is IPv6. */
    private boolean configure() {
        boolean ipv6 = allowIpv6(outer.name()) && namespace.call(() -> allowIpv6(INNER_NAME));
        Sysctl.set("ipv4/conf/" + outer.name() + "/forwarding", "0");
        SystemProgram.ip(bringUp(outer.name(), addresses.outer4(), ipv6 ? addresses.outer6() : null)
                .toArray(String[]::new));
        List<String> inside = bringUp(INNER_NAME, addresses.inner4(), ipv6 ? addresses.inner6() : null);
        inside.add("link set lo up");
        inside.add("route add default via " + addresses.outer4());
        if (ipv6) {
            inside.add("route add ::/0 via " + addresses.outer6());
        }
        namespace.ip(inside.toArray(String[]::new));
        return ipv6;
    }

    private void inherit(String setting) {
        Sysctl.get(setting).ifPresent(value -> namespace.call(() -> Sysctl.set(setting, value)));
    }

    private static boolean allowIpv6(String name) {
        return Sysctl.set("ipv6/conf/" + name + "/disable_ipv6", "0");
    }

    /** Without a link-local address the kernel sends nothing of its own, so the figures show the programs alone. */
    private static List<String> bringUp(String name, String ipv4, @Nullable String ipv6) {
        List<String> lines = new ArrayList<>();
        lines.add("address add " + ipv4 + "/30 dev " + name);
        if (ipv6 != null) {
            lines.add("link set " + name + " addrgenmode none");
            lines.add("address add " + ipv6 + "/64 dev " + name + " nodad");
        }
        lines.add("link set " + name + " txqueuelen " + RING_PACKETS + " multicast off up");
        return lines;
    }

    private void describe(boolean ipv6, boolean inherits) {
        environment.put("LOWTIDE_GATEWAY", addresses.outer4());
        environment.put(
                "LOWTIDE_HOST",
                inherits ? System.getenv().getOrDefault("LOWTIDE_HOST", addresses.outer4()) : addresses.outer4());
        if (ipv6) {
            environment.put(
                    "LOWTIDE_HOST6",
                    inherits ? System.getenv().getOrDefault("LOWTIDE_HOST6", addresses.outer6()) : addresses.outer6());
        }
    }
}
