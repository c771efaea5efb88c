package dev.nyala.statehistory.actions;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An action's decoded data as Hyperion has it, which adds to that of two actions. */
public final class ActionData {
  private static final Name TRANSFER = Name.of("transfer");
  private static final Name NEW_ACCOUNT = Name.of("newaccount");
  private static final Pattern QUANTITY =
      Pattern.compile("(-?[0-9]{1,20}(?:\\.[0-9]{1,18})?) ([A-Z]{1,7})");

  /** Half of the smallest reply, so that a page always has room for its next action. */
  private static final int MAX_DECODED_BYTES = 4 << 20;

  private ActionData() {}

  /**
   * Empty if the ABI cannot read the data, or makes JSON of it that is too large or has a name too
   * long to parse. Anyone can put such an action into another's history, so it must fail no page.
   */
  public static Optional<Json> decoded(Action action, AbiSource abis) {
    JsonWriter out = JsonWriter.limitedTo(MAX_DECODED_BYTES);
    if (!abis.tryWrite(
        out, action.account(), abi -> abi.actionType(action.name()), action.data())) {
      return Optional.empty();
    }
    try {
      return Optional.of(Json.parse(out.toBytes()));
    } catch (ChainException _) {
      return Optional.empty();
    }
  }

  /**
   * The fields that a transfer or a new account has beside those of its ABI. A transfer's amount is
   * in {@link #amount}.
   */
  public static Map<String, String> addedFields(Action action, Json data) {
    if (action.name().equals(NEW_ACCOUNT) && action.account().equals(SystemNames.EOSIO)) {
      return data.get("name").isString() && !data.has("newact")
          ? Map.of("newact", data.get("name").string())
          : Map.of();
    }
    return quantityOf(action, data)
        .filter(_ -> !data.has("symbol"))
        .map(parts -> Map.of("symbol", parts.group(2)))
        .orElse(Map.of());
  }

  /** A transfer's quantity as a number. */
  public static Optional<BigDecimal> amount(Action action, Json data) {
    return quantityOf(action, data)
        .filter(_ -> !data.has("amount"))
        .map(parts -> new BigDecimal(parts.group(1)).stripTrailingZeros());
  }

  private static Optional<Matcher> quantityOf(Action action, Json data) {
    return Optional.of(data.get("quantity"))
        .filter(quantity -> action.name().equals(TRANSFER) && quantity.isString())
        .map(quantity -> QUANTITY.matcher(quantity.string()))
        .filter(Matcher::matches);
  }
}
