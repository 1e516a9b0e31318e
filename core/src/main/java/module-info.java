import org.jspecify.annotations.NullMarked;

/** The protocol core: queues, congestion controls and transports, without clocks, threads or I/O. */
@NullMarked
@SuppressWarnings("module") // the targets of qualified exports are compiled later
module dev.lowtide.core {
    requires static transitive org.jspecify;

    exports dev.lowtide.cc;
    exports dev.lowtide.packet;
    exports dev.lowtide.param;
    exports dev.lowtide.queue;

    uses dev.lowtide.cc.CongestionControlType;
    uses dev.lowtide.queue.QueueType;
}
