package dev.lowtide.report;

import static dev.lowtide.report.Html.element;
import static dev.lowtide.report.Html.join;

import dev.lowtide.result.Finding;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A self-contained page, built from top to bottom. All text is escaped, and its Content-Security-Policy lets it run only
 * its own scripts and fetch nothing. Tables and findings are cut at stated limits, so that a page stays small.
 */
public final class Page {
    private static final int MAX_ROWS = 500;
    private static final int MAX_FINDINGS = 100;

    private final String title;
    private final List<Html> body = new ArrayList<>();
    private final List<Html> openPlots = new ArrayList<>();
    private final List<String> styles = new ArrayList<>(List.of(Assets.plotStyle(), Assets.read("page.css")));
    private final List<String> scripts = new ArrayList<>(
            List.of(Assets.plotScript(), Assets.read("page.js"), Assets.read("image.js"), Assets.read("plot.js")));
    private String connect = "";

    /** A page that opens with what it is about, in a line, and then its verdict, in a sentence. */
    public Page(String title, String verdict) {
        this.title = title;
        add(element(
                "header",
                join(
                        element("p", join(element("b", "lowtide"), Html.text(" " + title)), "class", "about"),
                        element("h1", verdict))));
    }

    public Page headlines(List<Headline> headlines) {
        return add(element(
                "dl",
                join(headlines.stream()
                        .map(headline -> element(
                                "div",
                                join(
                                        element("dt", headline.label()),
                                        element(
                                                "dd",
                                                join(element("b", headline.value()), Html.text(" " + headline.unit()))),
                                        element("dd", headline.note(), "class", "note"))))
                        .toList()),
                "class",
                "headlines"));
    }

    public Page section(String heading) {
        return add(element("h2", heading));
    }

    public Page paragraph(String text) {
        return add(element("p", text));
    }

    /** Small print. */
    public Page note(String text) {
        return add(element("p", text, "class", "note"));
    }

    /** Plots that follow one another stand side by side where there is room. An empty one is left out. */
    public Page plot(Plot plot) {
        if (!plot.isEmpty()) {
            openPlots.add(plot.toHtml());
        }
        return this;
    }

    /** A table whose first {@code textColumns} columns hold names, and the rest figures. One without rows is left out. */
    public Page table(int textColumns, List<String> headings, List<List<String>> rows) {
        if (rows.isEmpty()) {
            return this;
        }
        Html lines = join(rows.stream()
                .limit(MAX_ROWS)
                .map(cells -> row("td", textColumns, cells))
                .toList());
        add(element(
                "div",
                element("table", join(element("thead", row("th", textColumns, headings)), element("tbody", lines))),
                "class",
                "scroll",
                "tabindex",
                "0"));
        return leftOut(rows.size() - MAX_ROWS, "rows");
    }

    /** The section of findings. */
    public Page findings(List<Finding> findings) {
        section("Findings");
        if (findings.isEmpty()) {
            return paragraph("Nothing unusual was found.");
        }
        add(element(
                "ul",
                join(findings.stream()
                        .limit(MAX_FINDINGS)
                        .map(finding -> element(
                                "li", join(Html.text(finding.message() + " "), element("code", finding.code()))))
                        .toList()),
                "class",
                "findings"));
        return leftOut(findings.size() - MAX_FINDINGS, "findings");
    }

    /** A command or a file, with a button that copies it. */
    public Page code(String text) {
        return add(codeBlock(text));
    }

    /** The same, folded away under a heading. */
    public Page foldedCode(String summary, String text) {
        return add(element("details", join(element("summary", summary), codeBlock(text))));
    }

    /** Anything else. A {@code figure} with a {@code figcaption} and an {@code svg} gets buttons that save it. */
    public Page add(Html html) {
        closePlots();
        body.add(html);
        return this;
    }

    /** Adds a style sheet from the resources of this package, or from an absolute path among the resources. */
    public Page style(String resource) {
        styles.add(Assets.read(resource));
        return this;
    }

    /** Adds a script in the same way. It runs after the plots are drawn, and finds them in {@code lowtide.plots}. */
    public Page script(String resource) {
        scripts.add(Assets.read(resource));
        return this;
    }

    /** Lets the scripts of a page that is served ask their own server for news. */
    public Page served() {
        connect = "; connect-src 'self'";
        return this;
    }

    /** The whole document. */
    @Override
    public String toString() {
        closePlots();
        String policy =
                "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src 'unsafe-inline'; script-src "
                        + scripts.stream().map(Page::hash).collect(Collectors.joining(" ")) + connect;
        return """
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="%s">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <link rel="icon" href="data:,">
                %s
                <style>%s</style>
                </head>
                <body>
                <main>
                %s
                <noscript><p>The plots need JavaScript.</p></noscript>
                </main>
                %s
                </body>
                </html>
                """.formatted(
                        policy,
                        element("title", "lowtide " + title),
                        String.join("\n", styles),
                        body.stream().map(Html::toString).collect(Collectors.joining("\n")),
                        scripts.stream()
                                .map(script -> "<script>" + script + "</script>")
                                .collect(Collectors.joining("\n")));
    }

    private void closePlots() {
        if (!openPlots.isEmpty()) {
            body.add(element("div", join(openPlots), "class", "plots"));
            openPlots.clear();
        }
    }

    private Page leftOut(int count, String what) {
        return count > 0 ? note(count + " more " + what + " are left out; the JSON or CSV has them all.") : this;
    }

    private static Html codeBlock(String text) {
        return element("div", element("pre", text), "class", "code");
    }

    private static Html row(String tag, int textColumns, List<String> cells) {
        return element(
                "tr",
                join(IntStream.range(0, cells.size())
                        .mapToObj(column -> column < textColumns
                                ? element(tag, cells.get(column), "class", "text")
                                : element(tag, cells.get(column)))
                        .toList()));
    }

    private static String hash(String script) {
        try {
            return "'sha256-"
                    + Base64.getEncoder()
                            .encodeToString(MessageDigest.getInstance("SHA-256")
                                    .digest(script.getBytes(StandardCharsets.UTF_8)))
                    + "'";
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
