import org.jspecify.annotations.NullMarked;

/** The protocol core: queues, congestion controls and transports, without clocks, threads or I/O. */
@NullMarked
@SuppressWarnings("module") // the targets of qualified exports are compiled later
module dev.lowtide.core {
    requires static transitive org.jspecify;

    exports dev.lowtide.cc;
    exports dev.lowtide.cc.prague to
            dev.lowtide.capture;
    exports dev.lowtide.driver to
            dev.lowtide.capture,
            dev.lowtide.cli,
            dev.lowtide.live,
            dev.lowtide.sim;
    exports dev.lowtide.packet;
    exports dev.lowtide.param;
    exports dev.lowtide.queue;
    exports dev.lowtide.reecn to
            dev.lowtide.capture,
            dev.lowtide.cli,
            dev.lowtide.live,
            dev.lowtide.sim;
    exports dev.lowtide.tcp to
            dev.lowtide.capture,
            dev.lowtide.cli,
            dev.lowtide.live,
            dev.lowtide.sim;
    exports dev.lowtide.tunnel to
            dev.lowtide.cli,
            dev.lowtide.capture,
            dev.lowtide.live,
            dev.lowtide.sim;
    exports dev.lowtide.udp to
            dev.lowtide.capture,
            dev.lowtide.cli,
            dev.lowtide.live,
            dev.lowtide.sim;
    exports dev.lowtide.wire to
            dev.lowtide.capture,
            dev.lowtide.cli,
            dev.lowtide.live,
            dev.lowtide.sim;

    uses dev.lowtide.cc.CongestionControlType;
    uses dev.lowtide.queue.QueueType;

    provides dev.lowtide.cc.CongestionControlType with
            dev.lowtide.cc.prague.PragueType.Best,
            dev.lowtide.cc.prague.PragueType.Linux,
            dev.lowtide.cc.classic.Dctcp.Type,
            dev.lowtide.cc.classic.Cubic.Type,
            dev.lowtide.cc.classic.Reno.Type;
    provides dev.lowtide.queue.QueueType with
            dev.lowtide.queue.dualq.DualPi2Type,
            dev.lowtide.queue.dualq.CurvyRedType,
            dev.lowtide.queue.fifo.PfifoType,
            dev.lowtide.queue.fifo.BfifoType,
            dev.lowtide.queue.aqm.FqCodelType,
            dev.lowtide.queue.aqm.CodelType,
            dev.lowtide.queue.aqm.PieType,
            dev.lowtide.queue.aqm.RedType,
            dev.lowtide.queue.aqm.StepType;
}
