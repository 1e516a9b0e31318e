package dev.lowtide.live.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.bridge.Bottleneck;
import dev.lowtide.live.bridge.FrameTap;
import dev.lowtide.live.bridge.Layout;
import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.live.shell.Enclosure;
import dev.lowtide.live.shell.Sysctl;
import dev.lowtide.packet.Address;
import dev.lowtide.scenario.Scenario;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Our TCP and the kernel's, in namespaces of a test's own, perhaps with a bottleneck between them. */
final class Lab implements AutoCloseable {
    static final int PORT = 5000;
    static final long PATIENCE_SECONDS = 120;

    final NetworkNamespace kernel;
    final Address kernelAddress;
    final TunHost host;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private volatile boolean closed;

    /** What our end reported, and whether each stream arrived with the checksum that it was sent with. */
    record Exchange(TcpResult ours, boolean upIntact, boolean downIntact) {}

    /** With a {@code link}, written as for {@code --link}, packets cross it both ways. */
    Lab(TestNamespaces namespaces, boolean ipv6, @Nullable String link, @Nullable FrameTap tap) {
        kernel = namespaces.create();
        Address ours = Address.parse(ipv6 ? "2001:db8::2" : "192.0.2.2");
        if (link == null) {
            kernelAddress = Address.parse(ipv6 ? "2001:db8::1" : "192.0.2.1");
            host = keep(kernel.call(() -> new TunHost("t0", ours, kernelAddress, tap)));
            return;
        }
        Enclosure inside = keep(kernel.call(() -> new Enclosure(false, false, warning -> {})));
        kernelAddress = Address.parse(
                ipv6 ? inside.addresses().outer6() : inside.addresses().outer4());
        kernel.ip("route add " + ours + " dev " + inside.outer().name());
        assertThat(inside.namespace()
                        .call(() -> Sysctl.set(ipv6 ? "ipv6/conf/all/forwarding" : "ipv4/ip_forward", "1")))
                .isTrue();
        host = keep(inside.namespace().call(() -> new TunHost("t0", ours, null, tap)));
        Scenario path = Scenario.of("rtt=1ms duration=1000h warmup=0s", link);
        keep(Bottleneck.start(Layout.of(path, path), inside.inner(), inside.outer(), false, null));
    }

    <T extends AutoCloseable> T keep(T resource) {
        opened.push(resource);
        return resource;
    }

    /** Returns whether the kernel took the setting. */
    boolean setKernel(String name, int value) {
        return kernel.call(() -> Sysctl.set("ipv4/" + name, "" + value));
    }

    static TcpOptions options(String flow, int bufferBytes) {
        return new TcpOptions(TcpOptions.parseFlow(flow), bufferBytes, 65_535, TimeUnit.SECONDS.toNanos(60));
    }

    static byte[] data(int seed, int bytes) {
        byte[] data = new byte[bytes];
        new SplittableRandom(seed).nextBytes(data);
        return data;
    }

    <T> Future<T> start(Callable<T> task) {
        return threads.submit(task);
    }

    Future<TcpResult> start(TcpSession session, InputStream in, OutputStream out) {
        return start(() -> session.run(in, out, () -> closed));
    }

    static <T> T await(Future<T> result) throws Exception {
        return result.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }

    ServerSocket kernelListener() throws IOException {
        ServerSocket listener = keep(kernel.call(() -> new ServerSocket(PORT)));
        listener.setSoTimeout((int) TimeUnit.SECONDS.toMillis(PATIENCE_SECONDS));
        return listener;
    }

    Socket kernelClient(int port) {
        return keep(kernel.call(
                () -> new Socket(InetAddress.ofLiteral(host.address().toString()), port)));
    }

    /** Moves this many bytes each way at once. */
    Exchange exchange(boolean weListen, String flow, int bytes) throws Exception {
        byte[] up = data(1, bytes);
        byte[] down = data(2, bytes);
        TcpOptions options = options(flow, 1 << 22);
        DigestOutputStream atUs = digester();
        DigestOutputStream atKernel = digester();
        ServerSocket listener = kernelListener();
        Future<TcpResult> ours = start(
                weListen
                        ? TcpSession.listen(host, PORT, options)
                        : TcpSession.connect(host, kernelAddress, PORT, options),
                new ByteArrayInputStream(up),
                atUs);
        Socket socket = weListen ? kernelClient(PORT) : keep(listener.accept());
        Future<Long> read = start(() -> socket.getInputStream().transferTo(atKernel));
        await(start(() -> {
            socket.getOutputStream().write(down);
            socket.shutdownOutput();
            return bytes;
        }));
        await(read);
        return new Exchange(await(ours), matches(atKernel, up), matches(atUs, down));
    }

    private static DigestOutputStream digester() throws java.security.NoSuchAlgorithmException {
        return new DigestOutputStream(OutputStream.nullOutputStream(), MessageDigest.getInstance("SHA-256"));
    }

    private static boolean matches(DigestOutputStream arrived, byte[] sent) {
        byte[] digest = arrived.getMessageDigest().digest();
        return Arrays.equals(digest, arrived.getMessageDigest().digest(sent));
    }

    @Override
    public void close() throws IOException {
        closed = true;
        threads.shutdownNow();
        try {
            // Sockets first, which frees the threads that block on them; the interface only once no session reads it.
            for (AutoCloseable resource : opened) {
                if (resource instanceof Socket socket) {
                    socket.close();
                }
            }
            threads.close();
            for (AutoCloseable resource : opened) {
                resource.close();
            }
        } catch (Exception e) {
            throw new IOException(e);
        }
    }
}
