package dev.nyala.p2p;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MessageRateLimitTest {
  @Test
  void aFloodIsPaidOffOverTheFollowingSecondsAndNothingIsSavedUp() {
    var allowance = new MessageRateLimit();
    allowance.renew();
    allowance.renew();
    allowance.spend(5_000, 0);
    assertThat(allowance.isUsedUp()).isFalse();

    allowance.spend(0, 24 << 20);
    allowance.renew();
    assertThat(allowance.isUsedUp()).isTrue();
    allowance.renew();
    assertThat(allowance.isUsedUp()).isFalse();
  }
}
