package dev.lowtide.reecn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ReEchoTest {
    /** F for FNE, + for Re-Echo and . for RECT. */
    private static String send(ReEcho books, int packets, int bytes, long nowNanos) {
        StringBuilder sent = new StringBuilder();
        for (int i = 0; i < packets; i++) {
            ExtendedEcn codepoint = books.next(bytes, nowNanos);
            sent.append(codepoint == ExtendedEcn.FNE ? 'F' : codepoint == ExtendedEcn.RE_ECHO ? '+' : '.');
        }
        return sent.toString();
    }

    private static ReEcho started(double understatedShare) {
        ReEcho books = new Conduct(Caution.FIRST_AND_THIRD, understatedShare, null).newBooks();
        assertThat(send(books, 6, 1500, 0)).isEqualTo("F.F...");
        return books;
    }

    @Test
    void reEchoesEachMarkAndEachLossOnce() {
        ReEcho books = started(0);
        assertThat(books.onFeedback(4, 2)).isEqualTo(2);
        books.onLoss(1);
        assertThat(send(books, 5, 1500, 0)).isEqualTo("+++..");
    }

    @Test
    @Tag("reecn:6.2.1:a")
    void blanksAtLeastAsManyBytesAsWereMarked() {
        ReEcho books = started(0);
        books.onFeedback(1, 1);
        assertThat(send(books, 5, 400, 0)).isEqualTo("++++.");
    }

    @Test
    void aFlowOfSmallPacketsOwesSmallPackets() {
        ReEcho books = started(0);
        for (long millis = 0; millis < 3000; millis += 100) {
            send(books, 1, 100, millis * 1_000_000);
        }
        books.onFeedback(1, 1);
        assertThat(send(books, 3, 100, 3_000_000_000L)).isEqualTo("+..");
    }

    @Test
    @Tag("reecn:6.1.4:f")
    void resumesWithFneAfterMoreThanASecond() {
        ReEcho books = started(0);
        assertThat(send(books, 1, 1500, 1_000_000_000)).isEqualTo(".");
        books.onFeedback(1, 1);
        assertThat(send(books, 3, 1500, 2_000_000_001)).isEqualTo("F+.");
    }

    @Test
    void theEstimateGivesAppendixDsSlowStart() {
        ReEcho books = new ReEcho(Caution.ESTIMATE);
        List<String> rounds = new ArrayList<>();
        for (int window = 1; window <= 8; window *= 2) {
            rounds.add(send(books, window, 1500, 0));
            books.onFeedback(window, 0);
        }
        assertThat(rounds).containsExactly("F", ".F", "....", "........");
    }

    @Test
    @Tag("reecn:6.2.1:b")
    void withoutFeedbackEveryPacketIsCautious() {
        assertThat(send(new ReEcho(Caution.ESTIMATE), 6, 1500, 0)).isEqualTo("FFFFFF");
    }

    @Test
    void theNextFlowDeclaresWhatAFinishedOneCouldNot() {
        Conduct host = Conduct.HONEST.sharing(new Arrears());
        ReEcho first = host.newBooks();
        send(first, 6, 1500, 0);
        first.onFeedback(3, 1);
        first.finish();
        first.onFeedback(3, 2);
        assertThat(send(host.newBooks(), 7, 1500, 0)).isEqualTo("F+F++..");
    }

    @Test
    void aCheatHidesItsShareOverFlowsThatEachMeetOneMark() {
        Conduct cheat = new Conduct(Caution.FIRST_AND_THIRD, 0.25, new Arrears());
        int reported = 0;
        for (int flow = 0; flow < 100; flow++) {
            reported += cheat.newBooks().onFeedback(10, 1);
        }
        assertThat(reported).isEqualTo(75);
    }

    @Test
    void aCheatNeitherReportsNorDeclaresItsShare() {
        ReEcho books = started(0.25);
        int admitted = 0;
        for (int i = 0; i < 100; i++) {
            admitted += books.onFeedback(1, 1);
        }
        assertThat(admitted).isEqualTo(75);
        assertThat(send(books, 76, 1500, 0)).isEqualTo("+".repeat(75) + ".");
    }
}
