package dev.lowtide.capture.file;

import java.nio.ByteBuffer;
import java.util.Map;

/** Finds the IP header in a frame. Each method returns its offset, or a negative constant. */
public final class LinkLayer {
    /** The frame carries something else, or ends before IP. */
    public static final int NO_IP = -1;

    /** The link type is not one that can be read. */
    public static final int UNKNOWN_TYPE = -2;

    static final int ETHERNET = 1;
    static final int RAW = 101;

    /** The EtherType of a whole Ethernet frame inside a tunnel. */
    static final int BRIDGED = 0x6558;

    private static final int NULL = 0;
    private static final int PPP = 9;
    private static final int RAW_LINUX = 12;
    private static final int RAW_OPENBSD = 14;
    private static final int PPP_HDLC = 50;
    private static final int PPPOE = 51;
    private static final int CISCO_HDLC = 104;
    private static final int LOOP = 108;
    private static final int COOKED = 113;
    private static final int IPV4 = 228;
    private static final int IPV6 = 229;
    private static final int COOKED_2 = 276;

    private static final Map<Integer, String> OTHERS = Map.ofEntries(
            Map.entry(6, "IEEE802_5"),
            Map.entry(8, "SLIP"),
            Map.entry(10, "FDDI"),
            Map.entry(105, "IEEE802_11"),
            Map.entry(107, "FRELAY"),
            Map.entry(117, "PFLOG"),
            Map.entry(119, "IEEE802_11_PRISM"),
            Map.entry(127, "IEEE802_11_RADIOTAP"),
            Map.entry(187, "BLUETOOTH_HCI_H4"),
            Map.entry(189, "USB_LINUX"),
            Map.entry(192, "PPI"),
            Map.entry(195, "IEEE802_15_4_WITHFCS"),
            Map.entry(197, "ERF"),
            Map.entry(201, "BLUETOOTH_HCI_H4_WITH_PHDR"),
            Map.entry(220, "USB_LINUX_MMAPPED"),
            Map.entry(227, "CAN_SOCKETCAN"),
            Map.entry(239, "NFLOG"),
            Map.entry(249, "USBPCAP"),
            Map.entry(252, "WIRESHARK_UPPER_PDU"),
            Map.entry(253, "NETLINK"),
            Map.entry(258, "PKTAP"),
            Map.entry(273, "DOCSIS31_XRA31"),
            Map.entry(143, "DOCSIS"));

    private LinkLayer() {}

    /** The number of a link type that cannot be read, with its name in the registry where that is a common one. */
    public static String describe(int linkType) {
        String name = linkType >= 147 && linkType <= 162 ? "USER" + (linkType - 147) : OTHERS.get(linkType);
        return linkType + (name == null ? "" : " (" + name + ")");
    }

    public static int findIp(Frame frame) {
        ByteBuffer bytes = frame.bytes;
        int at = frame.at;
        int end = frame.end;
        return switch (frame.linkType) {
            case ETHERNET -> afterEtherType(bytes, BRIDGED, at, end);
            case RAW, RAW_LINUX, RAW_OPENBSD, IPV4, IPV6 -> at;
            case NULL, LOOP -> end - at > 4 ? afterLoopback(bytes, at, end) : NO_IP;
            case COOKED -> afterEtherType(bytes, word(bytes, at + 14, end), at + 16, end);
            case COOKED_2 -> afterEtherType(bytes, word(bytes, at, end), at + 20, end);
            case CISCO_HDLC -> afterEtherType(bytes, word(bytes, at + 2, end), at + 4, end);
            case PPP, PPP_HDLC -> afterPpp(bytes, at, end);
            case PPPOE -> afterPpp(bytes, at + 6, end);
            default -> UNKNOWN_TYPE;
        };
    }

    /** The capturing host wrote its own number for the family, in its own byte order; a few write an EtherType. */
    private static int afterLoopback(ByteBuffer bytes, int at, int end) {
        int field = bytes.getInt(at);
        int family = (field & 0xffff) == 0 ? Integer.reverseBytes(field) : field;
        boolean ip = family == 2 || family == 10 || family == 23 || family == 24 || family == 28 || family == 30;
        return ip ? at + 4 : afterEtherType(bytes, family & 0xffff, at + 4, end);
    }

    static int afterEtherType(ByteBuffer bytes, int firstType, int start, int end) {
        int type = firstType;
        int at = start;
        while (at < end) {
            switch (type) {
                case 0x0800, 0x86dd -> {
                    return at;
                }
                case 0x8864 -> {
                    return afterPpp(bytes, at + 6, end);
                } // a PPPoE session
                case 0x880b -> {
                    return afterPpp(bytes, at, end);
                } // PPP in GRE
                case 0x8847, 0x8848 -> {
                    return afterMpls(bytes, at, end);
                }
                case 0x88e5 -> { // MACsec, readable where it only signs; the tag may name its channel
                    int control = word(bytes, at, end) >> 8;
                    if ((control & 0x0c) != 0) {
                        return NO_IP;
                    }
                    at += (control & 0x20) == 0 ? 8 : 16;
                }
                case BRIDGED -> at += 14;
                case 0x8100, 0x88a8, 0x9100 -> at += 4; // VLAN tags
                default -> {
                    boolean snap = type <= 1500 && word(bytes, at, end) == 0xaaaa; // RFC 1042
                    if (!snap) {
                        return NO_IP;
                    }
                    at += 8;
                }
            }
            type = word(bytes, at - 2, end);
        }
        return NO_IP;
    }

    /** The address and control bytes, and the protocol's first byte, may each be left out (RFC 1661 §6.5, §6.6). */
    private static int afterPpp(ByteBuffer bytes, int start, int end) {
        int at = word(bytes, start, end) == 0xff03 ? start + 2 : start;
        int protocol = word(bytes, at, end);
        if (protocol == 0x0281 || protocol == 0x0283) {
            return afterMpls(bytes, at + 2, end);
        }
        boolean compressed = (protocol & 0x100) != 0;
        int number = compressed ? protocol >> 8 : protocol;
        return number == 0x21 || number == 0x57 ? at + (compressed ? 1 : 2) : NO_IP;
    }

    private static int afterMpls(ByteBuffer bytes, int start, int end) {
        for (int at = start; at + 4 < end; at += 4) {
            if ((bytes.get(at + 2) & 1) != 0) {
                int version = bytes.get(at + 4) >> 4;
                return version == 4 || version == 6 ? at + 4 : NO_IP;
            }
        }
        return NO_IP;
    }

    /** The 16 bits at an offset, or 0xffff past the end. */
    static int word(ByteBuffer bytes, int at, int end) {
        return at + 2 <= end ? bytes.getChar(at) : 0xffff;
    }
}
