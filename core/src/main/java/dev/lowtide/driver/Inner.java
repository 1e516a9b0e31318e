package dev.lowtide.driver;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;

/** The fields that encapsulation hides. */
public final class Inner {
    public FlowKey flow = FlowKey.NONE;
    public Ecn ecn = Ecn.NOT_ECT;
    public boolean reFlag;

    /** The tunnel's own sequence number, for its replay check. */
    public long sequence;
}
