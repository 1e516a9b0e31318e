package dev.lowtide.result;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One user of a re-ECN domain: the sum of its flows. */
public record UserResult(String name, int flows, double goodputMbps, Accountability account) {
    /** The users in order of their first flows; none outside a re-ECN domain. */
    public static List<UserResult> of(List<FlowResult> flows) {
        Map<String, UserResult> users = new LinkedHashMap<>();
        for (FlowResult flow : flows) {
            Accountability account = flow.account();
            if (account != null) {
                users.merge(flow.user(), new UserResult(flow.user(), 1, flow.goodputMbps(), account), UserResult::plus);
            }
        }
        return List.copyOf(users.values());
    }

    private UserResult plus(UserResult other) {
        return new UserResult(name, flows + other.flows, goodputMbps + other.goodputMbps, account.plus(other.account));
    }
}
