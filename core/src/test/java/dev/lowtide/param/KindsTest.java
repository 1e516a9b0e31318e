package dev.lowtide.param;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KindsTest {
    private static final Map<String, Kind<?>> KINDS = Map.of(
            "time", Kinds.time("0s", "1000h"),
            "rate", Kinds.rate("1bit", "10Tbit"),
            "size", Kinds.bytes("0", "1000TB"),
            "packets", Kinds.packets(1, 100_000),
            "number", Kinds.number("0", "100"),
            "share", Kinds.SHARE,
            "switch", Kinds.SWITCH,
            "dscp", Kinds.DSCP,
            "amount", Kinds.AMOUNT,
            "choice", Kinds.choice(Amount.Unit.class));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        time | 250us | 250000
        time | 250 µs | 250000
        time | 1.5S | 1500000000
        time | .5msec | 500000
        time | 2min | 120000000000
        time | 1e3ns | 1000
        time | 0 | 0
        rate | 50Mbit | 50000000
        rate | 50 Mbps | 50000000
        rate | 50MBPS | 50000000
        rate | 1.5Gb/s | 1500000000
        rate | 1MB/s | 8000000
        rate | 1mibit | 1048576
        size | 1500 | 1500
        size | 1kB | 1024
        size | 32Mb | 33554432
        size | 8kbit | 1024
        packets | 1000p | 1000
        packets | 1000 | 1000
        number | 1/16 | 0.0625
        share | 2% | 0.02
        share | 0.02 | 0.02
        share | 1/50 | 0.02
        switch | TRUE | true
        switch | off | false
        dscp | EF | 46
        dscp | nqb | 45
        dscp | af41 | 34
        dscp | cs1 | 8
        dscp | 0x2e | 46
        amount | 5 packets | Amount[value=5, unit=PACKETS]
        amount | 3kB | Amount[value=3072, unit=BYTES]
        amount | 1ms | Amount[value=1000000, unit=NANOS]
        choice | Bytes | BYTES
        """)
    void valuesReadAsPeopleAndTcWriteThem(String kind, String text, String value) {
        assertThat(KINDS.get(kind).parse(text)).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        rate | 50 | '50' has no unit; write 50Mbit or 50kbit
        rate | 1,5Mbit | write a decimal point (1.5Mbit)
        rate | 1,500kbit | write a decimal point (1.500kbit) or 1500kbit
        rate | 1,500,000bit | write 1500000bit, without a thousands separator
        rate | 0 | must be greater than zero
        rate | 0Mbit | must be greater than zero
        rate | -5Mbit | must be greater than zero
        rate | 50MB | has the wrong unit
        rate | 11Tbit | use a value from 1bit to 10Tbit
        rate | 1e99Gbit | too large
        rate | fast | write it like 50Mbit
        time | 20 | write 20ms or 20s
        time | -1ms | out of range
        time | "" | write it like 20ms
        size | 1.5 | whole number
        packets | 5ms | write it like 1000p
        number | 1/0 | divides by zero
        number | NaN | write it like 0.25
        share | 2 | 2%
        share | 101% | 100%
        share | 1,5% | 1.5%
        switch | of | did you mean 'off'?
        dscp | 64 | use 0 to 63
        amount | 5 | 5ms or 5us or 5p or 5B
        amount | -5p | negative
        choice | pakcets | did you mean 'packets'?
        choice | volume | choose from nanos, bytes, packets
        """)
    void aComplaintSaysWhatToWrite(String kind, String text, String complaint) {
        assertThatThrownBy(() -> KINDS.get(kind).parse(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(complaint);
    }

    @Property(seed = "1", tries = 300)
    void whatIsWrittenReadsBackExactly(@ForAll @LongRange(min = 1, max = 10_000_000_000_000L) long value) {
        for (Kind<Long> kind :
                List.of(Kinds.time("0s", "1000h"), Kinds.rate("1bit", "10Tbit"), Kinds.bytes("0", "1000TB"))) {
            assertThat(kind.parse(kind.format(value))).isEqualTo(value);
        }
        double share = 1.0 / (double) value;
        assertThat(Kinds.SHARE.parse(Kinds.SHARE.format(share))).isEqualTo(share);
    }

    @Property(seed = "1", tries = 500)
    void anyTextGivesAValueOrAComplaint(
            @ForAll
                    @Chars({'0', '1', '9', '.', ',', '/', '-', '%', 'e', 'm', 's', 'p', 'B', ' '})
                    @StringLength(max = 8)
                    String text) {
        for (Kind<?> kind : KINDS.values()) {
            Throwable thrown = catchThrowable(() -> kind.parse(text));
            assertThat(thrown == null || thrown instanceof BadInputException)
                    .as("%s: %s", text, thrown)
                    .isTrue();
        }
    }
}
