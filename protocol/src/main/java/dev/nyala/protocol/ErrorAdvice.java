package dev.nyala.protocol;

/** What to do about each error. An error with no advice of its own takes its parent's. */
final class ErrorAdvice {
  private ErrorAdvice() {}

  static String of(ErrorCode error) {
    return switch (error) {
      case UNSPECIFIED -> "The error's detail names the cause.";
      case EXPIRED_TX -> "Sign it again with a later expiration, and check the sender's clock.";
      default -> of(error.parent().orElseThrow());
    };
  }
}
