package dev.lowtide.sweep;

import dev.lowtide.param.BadInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One of {@code count} parts of a sweep, counted from 1. Parts take the runs in turn, so that their work is alike. */
public record Shard(int number, int count) {
    public static final Shard WHOLE = new Shard(1, 1);

    private static final Pattern FORM = Pattern.compile("\\s*(\\d{1,9})\\s*/\\s*(\\d{1,9})\\s*");

    public static Shard parse(String text) {
        Matcher form = FORM.matcher(text);
        if (form.matches()) {
            Shard shard = new Shard(Integer.parseInt(form.group(1)), Integer.parseInt(form.group(2)));
            if (shard.number >= 1 && shard.number <= shard.count) {
                return shard;
            }
        }
        throw new BadInputException("write it as I/N with I from 1 to N, such as 2/8").at("--shard " + text);
    }

    public static Shard of(int run, int count) {
        return new Shard(run % count + 1, count);
    }

    public IntStream runs(Grid grid) {
        return IntStream.iterate(number - 1, run -> run < grid.runs(), run -> run + count);
    }
}
