package dev.lowtide.live.linux;

/**
 * Where frames enter and leave. Reads and writes never block, carry one frame each behind a virtio-net header, and
 * return its length or a negated {@link Errno}.
 */
public interface Port extends AutoCloseable {
    /** The size of struct virtio_net_hdr, which describes a frame's offloads. */
    int VIRTIO_BYTES = 10;

    String name();

    int fd();

    /** Whether frames start with an Ethernet header; otherwise they are bare IP packets. */
    boolean isEthernet();

    /** A length above the capacity means that the frame was cut. */
    int read(long address, int capacityBytes);

    int write(long address, int bytes);

    /** The frames that the kernel has dropped so far because they were not read in time. */
    long overruns();

    @Override
    void close();
}
