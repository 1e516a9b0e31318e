import org.jspecify.annotations.NullMarked;

/** Runs the core and the simulator's links on real packets, on Linux. */
@NullMarked
@SuppressWarnings("module") // the targets of qualified exports are compiled later
module dev.lowtide.live {
    requires transitive dev.lowtide.sim;

    exports dev.lowtide.live.socket;
    exports dev.lowtide.live.datagram to
            dev.lowtide.cli;
    exports dev.lowtide.live.probe to
            dev.lowtide.cli;
    exports dev.lowtide.live.bridge to
            dev.lowtide.cli;
    exports dev.lowtide.live.emulate to
            dev.lowtide.cli;
    exports dev.lowtide.live.tcp to
            dev.lowtide.cli;
    exports dev.lowtide.live.shell to
            dev.lowtide.cli;
    exports dev.lowtide.live.linux to
            dev.lowtide.cli;
}
