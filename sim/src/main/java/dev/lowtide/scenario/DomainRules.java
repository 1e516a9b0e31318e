package dev.lowtide.scenario;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.tcp.FeedbackScheme;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Keeps L4S and re-ECN apart: each gives ECT(1), and the flags of TCP's handshake, a meaning of its own. */
final class DomainRules {
    private static final String WHY = "re-ECN and L4S give ECT(1) different meanings, so they cannot share a path";

    private DomainRules() {}

    static void check(LinkSpec link) {
        if (link.domain() == Scenario.Domain.RE_ECN) {
            return;
        }
        for (Parameter<Element> element : List.of(LinkSpec.POLICER, LinkSpec.DROPPER)) {
            if (link.get(element).isOn()) {
                throw outsideTheDomain(element);
            }
        }
        for (Parameter<Boolean> option : List.of(LinkSpec.MARK_FNE, LinkSpec.PREFERENTIAL_DROP)) {
            if (link.settings().find(option).orElse(false)) {
                throw outsideTheDomain(option);
            }
        }
    }

    static void check(FlowSpec flow, Scenario.Domain domain) {
        Settings settings = flow.settings();
        boolean inReEcn = domain == Scenario.Domain.RE_ECN;
        if (!inReEcn && settings.isGiven(FlowSpec.USER)) {
            throw outsideTheDomain(FlowSpec.USER);
        }
        if (inReEcn && settings.get(FlowSpec.CODEPOINT) == FlowSpec.Codepoint.ECT1) {
            throw new BadInputException("ecn: ect1 marks this flow as L4S, but " + WHY + "; use ecn=ect0 or ecn=off");
        }
        for (Parameter<FeedbackScheme> end : List.of(FlowSpec.FEEDBACK, FlowSpec.RECEIVER)) {
            FeedbackScheme scheme = settings.find(end).orElse(FeedbackScheme.NONE);
            if (!inReEcn && scheme.isReEcn()) {
                throw new BadInputException(end + ": this scenario's domain is l4s, and " + WHY
                        + "; set the domain to re-ecn, and give every L4S flow feedback=re-ecn");
            }
            if (inReEcn && scheme == FeedbackScheme.ACCECN) {
                throw new BadInputException(end + ": this flow uses L4S's Accurate ECN in a re-ecn domain, but " + WHY
                        + "; give it " + end + "=re-ecn");
            }
            if (scheme == FeedbackScheme.RE_ECN_COMPATIBLE) {
                throw new BadInputException(end + ": that mode is negotiated; write feedback=re-ecn,receiver=rfc3168");
            }
        }
    }

    /** Marking FNE is safe only where its rate has been limited (re-ECN §5.3). */
    static void checkFneIsPoliced(List<String> path, List<LinkSpec> links) {
        Map<String, LinkSpec> byName = links.stream().collect(Collectors.toMap(LinkSpec::name, link -> link));
        for (String name : path) {
            LinkSpec link = Objects.requireNonNull(byName.get(name));
            if (link.get(LinkSpec.POLICER).isOn()) {
                return;
            }
            if (link.get(LinkSpec.MARK_FNE)) {
                throw new BadInputException("mark_fne: a flood of FNE packets would go unchecked; add a policer to this"
                                + " link, or to one that every flow crosses before it")
                        .at("link " + (links.indexOf(link) + 1));
            }
        }
    }

    private static BadInputException outsideTheDomain(Parameter<?> parameter) {
        return new BadInputException(parameter + ": it exists only in a re-ECN domain, where senders declare their"
                + " congestion, and this scenario's domain is l4s; set the domain to re-ecn, or leave it out");
    }
}
