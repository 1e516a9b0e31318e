package dev.lowtide.output;

import java.io.StringWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.PrettyPrinter;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.util.DefaultIndenter;
import tools.jackson.core.util.DefaultPrettyPrinter;
import tools.jackson.core.util.Separators;

/** A JSON object under construction, whose keys keep their order. Values are these, iterables, maps, text and numbers. */
public final class Json {
    private static final MathContext DIGITS = new MathContext(7);

    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    /** An empty object. */
    public Json() {}

    public Json put(String key, @Nullable Object value) {
        fields.put(key, value);
        return this;
    }

    /** Writes it with a final line feed, and leaves the writer open. The same values give the same bytes anywhere. */
    public void write(Writer out) {
        ObjectWriteContext indented = new ObjectWriteContext.Base() {
            @Override
            public PrettyPrinter getPrettyPrinter() {
                DefaultIndenter lines = new DefaultIndenter("  ", "\n");
                Separators separators = Separators.createDefaultInstance()
                        .withObjectNameValueSpacing(Separators.Spacing.AFTER)
                        .withObjectEmptySeparator("")
                        .withArrayEmptySeparator("");
                return new DefaultPrettyPrinter(separators)
                        .withObjectIndenter(lines)
                        .withArrayIndenter(lines);
            }
        };
        try (JsonGenerator generator = JsonFactory.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build()
                .createGenerator(indented, out)) {
            write(generator, this);
            generator.writeRaw('\n');
        }
    }

    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        write(text);
        return text.toString();
    }

    private static void write(JsonGenerator out, @Nullable Object value) {
        switch (value) {
            case null -> out.writeNull();
            case Json object -> write(out, object.fields);
            case Map<?, ?> map -> {
                out.writeStartObject();
                map.forEach((key, item) -> write(out.writeName(String.valueOf(key)), item));
                out.writeEndObject();
            }
            case Iterable<?> items -> {
                out.writeStartArray();
                items.forEach(item -> write(out, item));
                out.writeEndArray();
            }
            case Double number when !Double.isFinite(number) -> out.writeNull();
            case Double number ->
                out.writeNumber(BigDecimal.valueOf(number)
                        .round(DIGITS)
                        .stripTrailingZeros()
                        .toPlainString());
            case Number number -> out.writeNumber(number.toString());
            case Boolean truth -> out.writeBoolean(truth);
            default -> out.writeString(value.toString());
        }
    }
}
