package dev.lowtide.param;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.NotBlank;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    private static final Parameter<Long> TARGET =
            Parameter.of("target", Kinds.time("1us", "1s"), "5ms", "").alias("goal");
    private static final Parameter<Long> MIN = Parameter.optional("min", Kinds.bytes("1", "1GB"), "the least");
    private static final Parameter<Long> MAX_SIZE = Parameter.optional("max_size", Kinds.bytes("1", "1GB"), "");
    private static final Parameter<Boolean> ECN =
            Parameter.of("ecn", Kinds.SWITCH, "off", "").keyword("noecn", false);
    private static final Parameter<String> NAME = Parameter.optional("name", Kinds.NAME, "");
    private static final Parameter<List<Long>> DSCP = Parameter.optional("dscp", Kinds.listOf(Kinds.DSCP), "");
    private static final Settings DEFAULTS = Settings.defaults(List.of(TARGET, MIN, MAX_SIZE, ECN, NAME, DSCP));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "target 15ms max_size 3000 ecn",
                "target=15ms,max_size=3000,ecn=on",
                " TARGET = 15 ms , Max-Size 3000B, ecn true ",
                "noecn ecn goal '15ms'\tmax_size\u00a03000",
            })
    void commasSpacesAndEqualsSignsSeparateAlike(String line) {
        assertThat(DEFAULTS.withLine(line)).hasToString("target 15ms max_size 3000B ecn on");
    }

    @Test
    void aParameterThatLooksLikeAUnitIsAParameter() {
        Settings settings = DEFAULTS.withLine("max_size 4000 min 3000");
        assertThat(List.of(settings.get(MAX_SIZE), settings.get(MIN))).containsExactly(4000L, 3000L);
    }

    @Test
    void aListThatALineRepeatsLosesNoItem() {
        Settings settings = DEFAULTS.withLine("dscp ef+le ecn dscp nqb");
        assertThat(settings.get(DSCP)).containsExactly(46L, 1L, 45L);
        assertThat(settings.withLine("dscp cs1").get(DSCP))
                .as("a later line overrides")
                .containsExactly(8L);
    }

    @Property(seed = "1", tries = 300)
    void anyNameSurvivesPrinting(
            @ForAll @Chars({'a', 'é', '1', ' ', ',', '=', '"', '\''}) @StringLength(min = 1, max = 6) @NotBlank
                    String name) {
        assertThat(DEFAULTS.withLine(DEFAULTS.with(NAME, name).toString()).get(NAME))
                .isEqualTo(name);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        tagret 5ms | unknown parameter 'tagret'; did you mean 'target'?
        interval 5ms | unknown parameter 'interval'; choose from target, min, max_size, ecn, noecn, name, dscp
        target | 'target' needs a value (TIME)
        target=1,5ms | target: '1,5ms' has a comma; write a decimal point (1.5ms)
        target 2s | target: '2s' is out of range; use a value from 1us to 1s
        name 'open | a quote (') is not closed
        """)
    void aComplaintNamesTheParameter(String line, String complaint) {
        assertThatThrownBy(() -> DEFAULTS.withLine(line))
                .isInstanceOf(BadInputException.class)
                .hasMessage(complaint);
    }

    @Test
    void aDerivedDefaultYieldsToAGivenValue() {
        assertThat(DEFAULTS.orElse(MIN, 7L).get(MIN)).isEqualTo(7);
        assertThat(DEFAULTS.withLine("min 3").orElse(MIN, 7L).get(MIN)).isEqualTo(3);
        assertThatThrownBy(() -> DEFAULTS.get(MIN)).hasMessage("'min' is required (the least)");
    }
}
