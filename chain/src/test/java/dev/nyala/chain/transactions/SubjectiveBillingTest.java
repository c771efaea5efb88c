package dev.nyala.chain.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SubjectiveBillingTest {
  private static final Name ALICE = Name.of("alice");
  private static final Instant START = Instant.EPOCH;

  private final SubjectiveBilling billing =
      new SubjectiveBilling(
          new SubjectiveBilling.Settings(true, true, Set.of(), 3, 1, Duration.ofMinutes(1)));

  @Test
  void aDebtShrinksEvenlyAndIsGoneAfterTheDecayTime() {
    billing.billFailure(ALICE, 1_000, START);
    assertThat(billing.owedBy(ALICE, START.plusSeconds(15))).isEqualTo(750);
    assertThat(billing.owedBy(ALICE, START.plusSeconds(60))).isZero();
    assertThat(billing.owedBy(ALICE, START.plusSeconds(600))).isZero();
  }

  @Test
  void anotherFailureStartsTheDecayOfWhatIsLeftAgain() {
    billing.billFailure(ALICE, 1_000, START);
    billing.billFailure(ALICE, 300, START.plusSeconds(30));
    assertThat(billing.owedBy(ALICE, START.plusSeconds(60))).isEqualTo(400);
  }
}
