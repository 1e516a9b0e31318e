package dev.lowtide.queue.dualq;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** An operator's identifiers other than the ECN field (RFC 9331 §5.4.1). A packet matches if any one of them does. */
final class Rule {
    private static final Map<String, Long> PROTOCOL_NUMBERS =
            Map.of("icmp", 1L, "tcp", 6L, "udp", 17L, "gre", 47L, "esp", 50L, "icmpv6", 58L, "sctp", 132L);
    private static final Kind<Long> PROTOCOL = new Kind<>("PROTOCOL", Rule::parseProtocol, String::valueOf);

    /** The parameters that describe one rule. */
    record Declaration(
            Parameter<List<Long>> dscps,
            Parameter<List<Prefix>> addresses,
            Parameter<List<Long>> protocols,
            Parameter<List<Long>> ports) {
        static Declaration of(String verb, String effect) {
            return new Declaration(
                    Parameter.optional(verb + "_dscp", Kinds.listOf(Kinds.DSCP), effect + " by DSCP, such as ef+nqb"),
                    Parameter.optional(verb + "_address", Kinds.listOf(Prefix.KIND), effect + " by either address"),
                    Parameter.optional(verb + "_protocol", Kinds.listOf(PROTOCOL), effect + " by IP protocol"),
                    Parameter.optional(
                            verb + "_port", Kinds.listOf(Kinds.integer(1, 65_535)), effect + " by either port"));
        }

        List<Parameter<?>> parameters() {
            return List.of(dscps, addresses, protocols, ports);
        }
    }

    private final BitSet dscps;
    private final BitSet protocols;
    private final BitSet ports;
    private final Prefix[] prefixes;
    private final boolean empty;

    Rule(Declaration declaration, Settings settings) {
        dscps = setOf(settings, declaration.dscps());
        protocols = setOf(settings, declaration.protocols());
        ports = setOf(settings, declaration.ports());
        prefixes = settings.find(declaration.addresses()).orElse(List.of()).toArray(Prefix[]::new);
        empty = declaration.parameters().stream().noneMatch(settings::isGiven);
    }

    boolean matches(Packet packet) {
        if (empty) {
            return false;
        }
        FlowKey flow = packet.flow;
        for (Prefix prefix : prefixes) {
            if (prefix.contains(flow.source()) || prefix.contains(flow.destination())) {
                return true;
            }
        }
        return dscps.get(packet.dscp)
                || protocols.get(flow.protocol())
                || ports.get(flow.sourcePort())
                || ports.get(flow.destinationPort());
    }

    private static BitSet setOf(Settings settings, Parameter<List<Long>> parameter) {
        BitSet set = new BitSet();
        settings.find(parameter).orElse(List.of()).forEach(value -> set.set(value.intValue()));
        return set;
    }

    private static long parseProtocol(String text) {
        if (text.matches("\\d+")) {
            return Kinds.integer(0, 255).parse(text);
        }
        Long number = PROTOCOL_NUMBERS.get(text.toLowerCase(Locale.ROOT));
        if (number == null) {
            throw BadInputException.unknown("protocol", text, new TreeSet<>(PROTOCOL_NUMBERS.keySet()));
        }
        return number;
    }
}
