package dev.lowtide.live.linux;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;

/** A TUN interface in the calling thread's namespace, as a port. */
public final class TunPort implements Port {
    /** The place of the transmit drops among an interface's figures in /proc/net/dev. */
    private static final int TRANSMIT_DROPS = 11;

    private final TunDevice device;
    /** Opened once, since a file in /proc/net shows the namespace of the thread that opened it. */
    private final RandomAccessFile statistics;

    private final byte[] text = new byte[4096];

    /** With {@code offloads}, the kernel hands over TCP packets of up to 64 KiB. */
    public TunPort(String name, boolean offloads) {
        device = TunDevice.openWithVirtioHeader(name, offloads);
        try {
            statistics = new RandomAccessFile("/proc/thread-self/net/dev", "r");
        } catch (IOException e) {
            device.close();
            throw new LinuxException("Cannot read " + e.getMessage() + ". Mount /proc.");
        }
    }

    @Override
    public String name() {
        return device.name();
    }

    @Override
    public int fd() {
        return device.fd();
    }

    @Override
    public boolean isEthernet() {
        return false;
    }

    @Override
    public int read(long address, int capacityBytes) {
        return device.read(address, capacityBytes);
    }

    @Override
    public int write(long address, int bytes) {
        return device.write(address, bytes);
    }

    @Override
    public synchronized long overruns() {
        StringBuilder table = new StringBuilder();
        try {
            statistics.seek(0);
            for (int length = statistics.read(text); length > 0; length = statistics.read(text)) {
                table.append(new String(text, 0, length, java.nio.charset.StandardCharsets.UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String label = name() + ":";
        return table.toString()
                .lines()
                .map(String::strip)
                .filter(line -> line.startsWith(label))
                .mapToLong(line ->
                        Long.parseLong(line.substring(label.length()).strip().split(" +", -1)[TRANSMIT_DROPS]))
                .sum();
    }

    @Override
    public void close() {
        device.close();
        try {
            statistics.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
