import org.jspecify.annotations.NullMarked;

/** The command. It parses and presents, and exports nothing. */
@NullMarked
@SuppressWarnings("requires-automatic")
module dev.lowtide.cli {
    requires dev.lowtide.live;
    requires dev.lowtide.capture;
    requires dev.lowtide.sim;
    requires info.picocli;
    requires jdk.httpserver;
    requires me.tongfei.progressbar;
    requires org.tomlj;
    requires tools.jackson.databind;
    requires tools.jackson.dataformat.csv;

    opens dev.lowtide.cli to
            info.picocli;
    opens dev.lowtide.config to
            info.picocli;
}
