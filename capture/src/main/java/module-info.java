import org.jspecify.annotations.NullMarked;

/** Reads, writes and audits packet captures. */
@NullMarked
@SuppressWarnings("module") // the targets of qualified exports are compiled later
module dev.lowtide.capture {
    requires transitive dev.lowtide.core;

    exports dev.lowtide.capture.audit to
            dev.lowtide.cli;
    exports dev.lowtide.capture.file to
            dev.lowtide.cli,
            dev.lowtide.live;
}
