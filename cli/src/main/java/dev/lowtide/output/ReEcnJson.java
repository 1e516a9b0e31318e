package dev.lowtide.output;

import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;
import dev.lowtide.reecn.Sanction;
import dev.lowtide.result.Accountability;
import dev.lowtide.result.BorderResult;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.UserResult;
import org.jspecify.annotations.Nullable;

/** The parts of a run's JSON that only a re-ECN domain has. */
final class ReEcnJson {
    private static final Kind<Sanction> CAUSE = Kinds.choice(Sanction.class);

    private ReEcnJson() {}

    static @Nullable Json border(@Nullable BorderResult border) {
        return border == null
                ? null
                : new Json()
                        .put("upstream", border.upstream())
                        .put("whole_path", border.wholePath())
                        .put("downstream", border.downstream())
                        .put("total_bytes", border.bytes())
                        .put("worth_bytes", border.worthBytes())
                        .put("owed_bytes", border.owedBytes());
    }

    static @Nullable Json flow(FlowResult flow) {
        Accountability account = flow.account();
        return account == null ? null : account(new Json().put("user", flow.user()), account);
    }

    static Json user(UserResult user) {
        return account(
                new Json().put("name", user.name()).put("flows", user.flows()).put("goodput_mbps", user.goodputMbps()),
                user.account());
    }

    private static Json account(Json json, Accountability account) {
        Json sanctions = new Json();
        for (Sanction cause : Sanction.values()) {
            sanctions.put(
                    CAUSE.format(cause).replace('-', '_'), account.sanctions().getOrDefault(cause, 0L));
        }
        return json.put("congestion_bytes", account.congestionBytes())
                .put("declared_bytes", account.declaredBytes())
                .put("sanctioned", account.sanctionedPackets())
                .put("sanctions", sanctions);
    }
}
