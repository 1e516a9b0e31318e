package dev.lowtide.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each complaint names the place, the cause and the fix. */
class BadInputTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        smi | command 'smi' | did you mean 'sim'?
        sim --durration 5s | flag '--durration' | did you mean '--duration'?
        sim --flow prauge | --flow 'prauge' | did you mean 'prague'?
        sim --flow cubic,rrt=5ms | --flow 'cubic,rrt=5ms' | did you mean 'rtt'?
        sim --flow cubic,path=acess --link name=access | --flow 'cubic,path=acess' | did you mean 'access'?
        sim --flow cubic,tunnel=vpn | no tunnel is defined | --tunnel name=vpn
        sim --flow udp | --flow 'udp' | udp,rate=10Mbit
        sim --flow cubic,start=5s,stop=5s | stop: 5s | not after the start
        sim --flow cubic,start=2min | start: 120s | not within the duration
        sim --aqm dualpi | --aqm | did you mean 'dualpi2'?
        sim --aqm 'dualpi2 tagret 5ms' | --aqm: dualpi2 | did you mean 'target'?
        sim --aqm dualpi2 target 15ms | unexpected '15ms' | needs quotes
        sim --link 'aqm=pie target 5ms' | parameter 'target' | needs quotes of its own
        sim --set flow.3.rtt=5ms | --set flow.3.rtt | the scenario has 2
        sim why-l4 | no such file | did you mean 'why-l4s'?
        sim missing.toml | missing.toml | no such file
        sim --rate 50 | --rate: '50' has no unit | write 50Mbit
        sim --rate 50 Mbit | Mbit: no such file | --rate '50 Mbit'
        sim --rate 1,5Mbit | --rate | 1.5Mbit
        sim --rate 1,5 | --rate | (1.5Mbit)
        sim --rate 10,20,50Mbit | cannot read | write it like 50Mbit
        sim --rtt 20 | --rtt: '20' has no unit | write 20ms
        sim --rate 0 | --rate | must be greater than zero
        sim --rate 0Mbit | --rate | must be greater than zero
        sim --rate -5Mbit | --rate | must be greater than zero
        sim --at 5s:rate=0Mbit | --at | must be greater than zero
        sim --at 5s:25Mbit | --at | 30s:rate=25Mbit
        sim --at 5s:rate=1Mbit --at 5s:rate=2Mbit | --at | keep one
        sim --duration 10s --warmup 20s | --warmup: 20s | make the warm-up shorter
        sim --trace '' | --trace | name is empty
        sim --trace missing --rate 5Mbit | --rate and --trace | give one
        sim --duration 1001h | --duration | to 1000h
        sim --flow reno,count=1000001 | count | 1 to 1000000
        sim --flow reno,count=600000 --flow cubic,count=600000 | 1200000 flows | the limit is 1000000
        """)
    void aBadFlag(String line, String place, String fix) {
        Outcome.ofLine(line).isRefusedWith(place, fix);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        seed = 1;duraton = "5s" | line 2 | did you mean 'duration'?
        rate = "5Mbit" | line 1 | put it under a line [[link]]
        [[link]];name = "a";rate = 50 | line 3 | write 50Mbit
        [[link]];rate = 50Mbit | line 2 | straight quotes
        [[link]];rate = “50Mbit” | line 2 | straight quotes
        [[link]];rate = 1,5Mbit | line 2 | takes a decimal point
        [[link]];loss = 0,5 | line 2 | takes a decimal point
        [sweep];vary = [["rate", 4Mbit]] | line 2 | straight quotes
        [sweep];vary = [["rate", 1,5Mbit]] | line 2 | takes a decimal point
        { "format": 1 } | it is JSON | --report
        [[link]];trace_checksum = "00" | line 2 | has no trace
        [[link]];rate = "1Mbit";Rate = "2Mbit" | line 3 | set twice
        [[link]];name = "a";[[link]];name = "a" | line 4 | already called 'a'
        [[links]];rate = "1Mbit" | line 1 | did you mean 'link'?
        [[flow]];cc = "reno";[[flow]];cc = "cubci" | line 4 | did you mean 'cubic'?
        [[flow]];cc = "reno";[[flow]];rtt = "5ms" | line 3 | has no 'cc'
        [[flow]];cc = "reno";;gain = 1 | line 4 | unknown parameter 'gain'
        duration = "5s";warmup = "9s" | line 2 | make the warm-up shorter
        format = 2;novelty = true | line 1 | reads format 1
        ;# nothing | s.toml | has no settings
        """)
    void aBadScenarioFile(String lines, String place, String fix) throws IOException {
        Outcome.of("sim", Files.writeString(folder.resolve("s.toml"), lines.replace(';', '\n')))
                .isRefusedWith("s.toml", place, fix);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        `` | the trace is empty
        ;# only this; | the trace is empty
        0;0;0 | every time in the trace is zero
        1;5;;3 | line 4: 3 comes after 5
        1;2.5 | line 2: '2.5' is not a whole number
        -1 | line 1
        99999999999999999999 | line 1
        """)
    void aBadTrace(String lines, String cause) throws IOException {
        Outcome.of("sim", "--trace", Files.writeString(folder.resolve("t.down"), lines.replace(';', '\n')))
                .isRefusedWith("--trace", "t.down", cause);
    }

    @Test
    void whatIsNoScenarioOrIsPastALimit() throws IOException {
        Outcome.of("sim", folder).isRefusedWith("it is a folder");
        Outcome.of("sim", Files.write(folder.resolve("a"), new byte[] {0x7f, 'E', 'L', 'F', 0, 0}))
                .isRefusedWith("not a text file");
        Outcome.of("sim", Files.writeString(folder.resolve("b"), "#".repeat((16 << 20) + 1)))
                .isRefusedWith("the limit of 16 MB");
        Outcome.of("sim", Files.writeString(folder.resolve("c"), "[[link]]\n".repeat(1001)))
                .isRefusedWith("1001 links", "the limit is 1000");
        Outcome.of("sim", Files.writeString(folder.resolve("d"), "seed = " + "[".repeat(20_000)))
                .isRefusedWith("d");
    }
}
