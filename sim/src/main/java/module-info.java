import org.jspecify.annotations.NullMarked;

/** The simulator. Its Java API serves lowtide's own modules; users reach it through the command. */
@NullMarked
@SuppressWarnings({"module", "requires-automatic"}) // the targets of qualified exports are compiled later
module dev.lowtide.sim {
    requires transitive dev.lowtide.core;
    requires HdrHistogram;

    exports dev.lowtide.engine to
            dev.lowtide.cli,
            dev.lowtide.live;
    exports dev.lowtide.event to
            dev.lowtide.cli,
            dev.lowtide.live;
    exports dev.lowtide.metrics to
            dev.lowtide.cli,
            dev.lowtide.live;
    exports dev.lowtide.path to
            dev.lowtide.cli,
            dev.lowtide.live;
    exports dev.lowtide.result to
            dev.lowtide.cli,
            dev.lowtide.live;
    exports dev.lowtide.scenario to
            dev.lowtide.cli,
            dev.lowtide.live;
    exports dev.lowtide.traffic to
            dev.lowtide.cli,
            dev.lowtide.live;
}
