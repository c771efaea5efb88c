package dev.nyala.chain.block;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HelpAllowanceTest {
  private final HelpAllowance help = new HelpAllowance(3);

  @Test
  void onlyAnAttemptThatIsKeptGivesItsTimeBack() {
    help.spend(0, HelpAllowance.NANOS / 2);
    assertThat(help.isLeft()).isTrue();

    help.spend(1, HelpAllowance.NANOS / 2);
    help.refund(2); // A worker ran this one.
    assertThat(help.isLeft()).isFalse();

    help.refund(1);
    assertThat(help.isLeft()).isTrue();
  }
}
