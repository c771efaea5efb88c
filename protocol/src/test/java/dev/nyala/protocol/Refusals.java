package dev.nyala.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Assertions on the code that something is refused with. */
public final class Refusals {
  private Refusals() {}

  public static void assertRefused(ErrorCode expected, ThrowingCallable work) {
    assertThatThrownBy(work)
        .isInstanceOfSatisfying(
            ChainException.class, error -> assertThat(error.errorCode()).isEqualTo(expected));
  }
}
