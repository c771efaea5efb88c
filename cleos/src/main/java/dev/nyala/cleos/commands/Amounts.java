package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;

/** Amounts of tokens as they are typed: "1 EOS" is 1.0000 EOS if the token has four decimals. */
final class Amounts {
  static final Name TOKEN = Name.of("eosio.token");

  private Amounts() {}

  /** An amount of one of the tokens of eosio.token. */
  static Asset of(Sender sender, String parameter) {
    return of(sender, parameter, TOKEN);
  }

  static Asset of(Sender sender, String parameter, Name contract) {
    Asset typed = Asset.of(sender.arguments().text(parameter));
    String code = typed.symbol().code().toString();
    Json stats =
        sender
            .session()
            .chain()
            .call("get_currency_stats", JsonObject.of("code", contract).with("symbol", code))
            .find(code)
            .orElseThrow(
                () ->
                    ErrorCode.SYMBOL_TYPE.because(
                        "Symbol " + code + " is not supported by token contract " + contract));
    Symbol symbol = Asset.of(stats.get("max_supply").text()).symbol();
    int missingDecimals = symbol.decimals() - typed.symbol().decimals();
    if (missingDecimals < 0) {
      throw ErrorCode.SYMBOL_TYPE.because(
          "Too many decimal digits in " + typed + ", only " + symbol.decimals() + " supported");
    }
    try {
      return new Asset(
          Math.multiplyExact(typed.amount(), Math.powExact(10L, missingDecimals)), symbol);
    } catch (ArithmeticException _) {
      throw ErrorCode.ASSET_TYPE.because(typed + " is more than any token's supply");
    }
  }
}
