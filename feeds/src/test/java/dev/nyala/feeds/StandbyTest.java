package dev.nyala.feeds;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;

class StandbyTest {
  private final Standby standby = new Standby();

  private boolean mayTakeOver(long end, long second) {
    return standby.mayTakeOver(end, Instant.ofEpochSecond(second));
  }

  @Test
  void emptyTopicsAreTakenAtOnceAndQuietOnesAfterALook() {
    assertThat(mayTakeOver(0, 0)).isTrue();
    standby.reconnected();
    assertThat(mayTakeOver(7, 10)).isFalse();
    assertThat(mayTakeOver(7, 12)).isTrue();
  }

  @Test
  void aStreamThatMovesIsTakenOnlyAfterALongSilence() {
    assertThat(mayTakeOver(7, 0)).isFalse();
    assertThat(mayTakeOver(9, 1)).isFalse();
    assertThat(mayTakeOver(11, 2)).isFalse();
    assertThat(mayTakeOver(11, 31)).isFalse();
    assertThat(mayTakeOver(11, 32)).isTrue();
  }

  @Test
  void theLateEndOfItsOwnCommitIsNotTakenForAnotherWriter() {
    assertThat(mayTakeOver(7, 0)).isFalse();
    assertThat(mayTakeOver(8, 1)).isFalse();
    assertThat(mayTakeOver(8, 3)).isTrue();
  }

  @Test
  void anOutageOfTheBrokerIsNoSilenceOfTheWriter() {
    standby.fenced();
    assertThat(mayTakeOver(9, 0)).isFalse();
    standby.reconnected();
    assertThat(mayTakeOver(9, 100)).isFalse();
    assertThat(mayTakeOver(9, 130)).isTrue();
  }

  @Test
  void aNodeThatIsFencedAgainAndAgainWaitsLongerUntilItHasCaughtUp() {
    var waits = new ArrayList<Long>();
    for (int i = 0; i < 7; i++) {
      standby.fenced();
      waits.add(standby.patience().toSeconds());
    }
    assertThat(waits).containsExactly(30L, 60L, 120L, 240L, 480L, 900L, 900L);
    standby.caughtUp();
    assertThat(standby.knowsAnotherWriter()).isFalse();
  }
}
