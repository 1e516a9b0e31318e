package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.param.Settings;
import org.jspecify.annotations.Nullable;

/** Chooses a packet's queue and the kind of signal that its sender understands (RFC 9331 §5). It changes no header. */
final class Classifier {
    /** Which ECN codepoints identify L4S. */
    enum EcnMask {
        L4S_ECT,
        ANY_ECT
    }

    private final boolean l4sEnabled;
    private final boolean anyEct;
    private final Rule admit;
    private final Rule exclude;
    private final @Nullable EctHistory history;

    Classifier(Settings settings, SeededRandom random) {
        l4sEnabled = settings.get(DualQParameters.L4S);
        anyEct = settings.get(DualQParameters.ECN_MASK) == EcnMask.ANY_ECT;
        admit = new Rule(DualQParameters.ADMIT, settings);
        exclude = new Rule(DualQParameters.EXCLUDE, settings);
        history = settings.get(DualQParameters.FLOW_AWARE_CE)
                ? new EctHistory(random.derive("ect-history", 0).nextLong())
                : null;
    }

    /** Sets the packet's {@code queue} and {@code queueNotes}. */
    void classify(Packet packet) {
        if (!l4sEnabled) {
            // RFC 9331 §5.1: with L4S disabled, ECT(1) is as Not-ECT.
            packet.queue = Buffer.C;
            packet.queueNotes = packet.ecn == Ecn.ECT0 || packet.ecn == Ecn.CE ? Notes.CLASSIC_ECN : Notes.NOT_ECT;
            return;
        }
        packet.queueNotes = response(packet);
        boolean wantsL = packet.queueNotes == Notes.SCALABLE || admit.matches(packet);
        packet.queue = wantsL && !exclude.matches(packet) ? Buffer.L : Buffer.C;
    }

    private int response(Packet packet) {
        if (packet.ecn == Ecn.NOT_ECT) {
            return Notes.NOT_ECT;
        }
        if (anyEct) {
            return Notes.SCALABLE;
        }
        boolean classicCe = history != null && history.isClassicCe(packet);
        return packet.ecn == Ecn.ECT0 || classicCe ? Notes.CLASSIC_ECN : Notes.SCALABLE;
    }
}
