package dev.nyala.chain.block;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HelpAllowanceTest {
  private final HelpAllowance help = new HelpAllowance();

  @Test
  void anAttemptThatIsKeptGivesItsTimeBack() {
    help.spend(HelpAllowance.NANOS / 2);
    assertThat(help.isLeft()).isTrue();

    help.spend(HelpAllowance.NANOS / 2);
    assertThat(help.isLeft()).isFalse();

    help.refund(1_000, 100);
    assertThat(help.isLeft()).isTrue();
  }

  @Test
  void timeBeyondTheBillStaysLost() {
    help.spend(HelpAllowance.NANOS + 100_000);

    help.refund(HelpAllowance.NANOS, 100);

    assertThat(help.isLeft()).isFalse();
  }
}
