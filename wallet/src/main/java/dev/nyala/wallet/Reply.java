package dev.nyala.wallet;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.Secrets;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import java.util.List;

/** An HTTP status with its JSON. */
record Reply(int status, JsonContent body) {
  static Reply notFound() {
    return error(404, "Not Found", ErrorCode.UNSPECIFIED.because("Unknown Endpoint"));
  }

  static Reply refusal(ChainException error) {
    return error.errorCode() == ErrorCode.INVALID_HTTP_REQUEST
        ? error(400, "Invalid Request", error)
        : error(500, "Internal Service Error", error);
  }

  private static Reply error(int status, String message, ChainException error) {
    ErrorCode code = error.errorCode();
    JsonObject detail =
        JsonObject.of("message", Secrets.hiddenIn(error.detail()))
            .with("file", "")
            .with("line_number", 0)
            .with("method", "");
    return new Reply(
        status,
        JsonObject.of("code", status)
            .with("message", message)
            .with(
                "error",
                JsonObject.of("code", code.code())
                    .with("name", code.wireName())
                    .with("what", titleOf(code))
                    .with("details", List.of(detail))));
  }

  /** keosd's own words, because scripts look for them in what cleos prints. */
  private static String titleOf(ErrorCode code) {
    return switch (code) {
      case WALLET -> "Wallet exception";
      case WALLET_EXIST -> "Wallet already exists";
      case WALLET_NONEXISTENT -> "Nonexistent wallet";
      case WALLET_LOCKED -> "Locked wallet";
      case WALLET_MISSING_PUB_KEY -> "Missing public key";
      case WALLET_INVALID_PASSWORD -> "Invalid wallet password";
      case WALLET_NOT_AVAILABLE -> "No available wallet";
      case WALLET_UNLOCKED -> "Already unlocked";
      case KEY_EXIST -> "Key already exists";
      case KEY_NONEXISTENT -> "Nonexistent key";
      case UNSUPPORTED_KEY_TYPE -> "Unsupported key type";
      case INVALID_LOCK_TIMEOUT -> "Wallet lock timeout is invalid";
      case INVALID_HTTP_REQUEST -> "invalid http request";
      default -> code.advice();
    };
  }
}
