package dev.lowtide.cc;

import dev.lowtide.param.Catalog;
import dev.lowtide.param.Configurable;
import dev.lowtide.param.Settings;
import java.util.ServiceLoader;

/** A kind of congestion control. Implementations are found with {@link java.util.ServiceLoader}. */
public interface CongestionControlType extends Configurable {
    /** Makes a control for one connection, from settings that have been through {@link #resolve}. */
    CongestionControl create(Settings settings);

    /** The feedback that a transport should negotiate for it. */
    Feedback feedback();

    /** The built-in types, and those of any jar on the class path. */
    static Catalog<CongestionControlType> catalog() {
        return new Catalog<>("congestion control", ServiceLoader.load(CongestionControlType.class));
    }

    /** Makes a control from a name and its parameters, such as {@code prague gain=1/8}. */
    static CongestionControl parse(String line) {
        Catalog.Named<CongestionControlType> named = catalog().split(line);
        CongestionControlType type = named.type();
        return type.create(type.resolve(Settings.defaults(type.parameters()).withLine(named.rest())));
    }
}
