package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads a text file however it was saved: with any byte-order mark, in UTF-16, and with any line ends. */
public final class TextFile {
    private static final Charset WINDOWS_WESTERN = Charset.forName("windows-1252");

    private TextFile() {}

    /**
     * Returns the text with line feeds only, and with accents composed.
     *
     * @param warnings told when the encoding had to be guessed
     */
    public static String read(Path file, int maxMegabytes, Consumer<String> warnings) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes((maxMegabytes << 20) + 1);
        } catch (IOException e) {
            throw new BadInputException(file + ": " + describe(file, e));
        }
        if (bytes.length > maxMegabytes << 20) {
            throw new BadInputException(file + ": it is larger than the limit of " + maxMegabytes + " MB");
        }
        String text;
        try {
            text = charsetOf(bytes)
                    .newDecoder()
                    .onMalformedInput(CodingErrorAction.REPORT)
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            text = new String(bytes, WINDOWS_WESTERN);
            if (text.indexOf('\0') < 0) {
                warnings.accept(file + " is not UTF-8; reading it as Windows-1252");
            }
        }
        if (text.indexOf('\0') >= 0) {
            throw new BadInputException(file + ": it is not a text file");
        }
        // The last is the end-of-file mark that old Windows tools append.
        return Normalizer.normalize(text, Normalizer.Form.NFC)
                .replace("\ufeff", "")
                .replace("\r\n", "\n")
                .replace('\r', '\n')
                .replace("\u001a", "");
    }

    /** The file of that name in a folder, whether the disk has its accents composed or, as from macOS, apart. */
    static Path resolve(Path folder, String name) {
        return Stream.of(
                        name,
                        Normalizer.normalize(name, Normalizer.Form.NFC),
                        Normalizer.normalize(name, Normalizer.Form.NFD))
                .map(folder::resolve)
                .filter(Files::exists)
                .findFirst()
                .orElse(folder.resolve(name));
    }

    /** Why a file could not be opened, in a few words. */
    public static String describe(Path file, IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        return Files.isDirectory(file) ? "it is a folder, not a file" : String.valueOf(cause.getMessage());
    }

    /** Without a mark, UTF-16 and UTF-32 show in the zeros of the first character, since these files begin in ASCII. */
    private static Charset charsetOf(byte[] bytes) {
        int start = bytes.length < 2 ? -1 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
        boolean zerosFollow = bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0;
        if (start == 0xfffe || (start > 0 && (start & 0xff) == 0)) {
            return zerosFollow ? StandardCharsets.UTF_32LE : StandardCharsets.UTF_16LE;
        }
        if (start == 0 && bytes.length >= 4) {
            return StandardCharsets.UTF_32BE;
        }
        return start == 0xfeff || (start > 0 && start < 0x100) ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
    }
}
