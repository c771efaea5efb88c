package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.json.Json;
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

  private ActionData() {}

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
