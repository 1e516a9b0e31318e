package dev.lowtide.live.shell;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Passes name queries, over UDP and TCP, from one address to another. Its sockets and threads belong to the network
 * namespace of the thread that makes it.
 */
final class Relay implements AutoCloseable {
    /** Where one end listens. */
    record Ports(InetSocketAddress udp, InetSocketAddress tcp) {
        Ports(InetAddress address, int port) {
            this(new InetSocketAddress(address, port), new InetSocketAddress(address, port));
        }
    }

    private static final int TIMEOUT_MILLIS = 10_000;
    private static final int MAX_MESSAGE_BYTES = 65_535;
    /** Queries beyond this many at once are dropped, and their senders ask again. */
    private static final int MAX_THREADS = 256;

    private final ExecutorService threads = new ThreadPoolExecutor(
            0,
            MAX_THREADS,
            10,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            Thread.ofPlatform().name("relay").daemon().factory());
    private final DatagramSocket datagrams;
    private final ServerSocket streams;
    private final Ports target;
    private final Predicate<InetAddress> isClient;

    /** Something to do that may fail on the network. */
    private interface Exchange {
        void run() throws IOException;
    }

    Relay(Ports own, Ports target, Predicate<InetAddress> isClient) throws IOException {
        this.target = target;
        this.isClient = isClient;
        datagrams = new DatagramSocket(own.udp());
        try {
            streams = new ServerSocket(own.tcp().getPort(), 0, own.tcp().getAddress());
        } catch (IOException e) {
            datagrams.close();
            throw e;
        }
        start(this::takeDatagrams);
        start(this::takeStreams);
    }

    Ports ports() {
        return new Ports((InetSocketAddress) datagrams.getLocalSocketAddress(), (InetSocketAddress)
                streams.getLocalSocketAddress());
    }

    private boolean start(Exchange exchange) {
        try {
            threads.execute(() -> {
                try {
                    exchange.run();
                } catch (IOException e) {
                    // The client sees silence or a closed connection, as it would from the resolver itself.
                }
            });
            return true;
        } catch (RejectedExecutionException full) {
            return false;
        }
    }

    private void takeDatagrams() throws IOException {
        byte[] buffer = new byte[MAX_MESSAGE_BYTES];
        while (!datagrams.isClosed()) {
            DatagramPacket query = new DatagramPacket(buffer, buffer.length);
            datagrams.receive(query);
            byte[] bytes = Arrays.copyOf(buffer, query.getLength());
            if (isClient.test(query.getAddress())) {
                start(() -> ask(bytes, query.getSocketAddress()));
            }
        }
    }

    private void ask(byte[] query, SocketAddress client) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(target.udp());
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.send(new DatagramPacket(query, query.length));
            DatagramPacket answer = new DatagramPacket(new byte[MAX_MESSAGE_BYTES], MAX_MESSAGE_BYTES);
            socket.receive(answer);
            answer.setSocketAddress(client);
            datagrams.send(answer);
        }
    }

    private void takeStreams() throws IOException {
        while (!streams.isClosed()) {
            Socket client = streams.accept();
            if (!isClient.test(client.getInetAddress()) || !start(() -> converse(client))) {
                client.close();
            }
        }
    }

    private void converse(Socket client) throws IOException {
        try (client;
                Socket server = new Socket(Proxy.NO_PROXY)) {
            server.connect(target.tcp(), TIMEOUT_MILLIS);
            server.setSoTimeout(TIMEOUT_MILLIS);
            start(() -> {
                client.getInputStream().transferTo(server.getOutputStream());
                server.shutdownOutput();
            });
            server.getInputStream().transferTo(client.getOutputStream());
        }
    }

    @Override
    public void close() {
        threads.shutdown();
        datagrams.close();
        try {
            streams.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
