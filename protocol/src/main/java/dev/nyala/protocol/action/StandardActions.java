package dev.nyala.protocol.action;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;

/** Builds the actions of the boot and token contracts that every Antelope chain starts with. */
public final class StandardActions {
  private StandardActions() {}

  /** Pre-activates a protocol feature. */
  public static Action activate(Digest feature) {
    return Action.of(
        SystemNames.EOSIO, "activate", SystemNames.EOSIO, new ByteWriter().writeDigest(feature));
  }

  public static Action createToken(Name contract, Name issuer, Asset maxSupply) {
    return Action.of(
        contract, "create", contract, new ByteWriter().writeName(issuer).writeAsset(maxSupply));
  }

  /** Issues tokens to their issuer. */
  public static Action issue(Name contract, Name issuer, Asset quantity) {
    return Action.of(
        contract,
        "issue",
        issuer,
        new ByteWriter().writeName(issuer).writeAsset(quantity).writeString(""));
  }

  public static Action transfer(Name contract, Name from, Name to, Asset quantity, String memo) {
    return Action.of(
        contract,
        "transfer",
        from,
        new ByteWriter().writeName(from).writeName(to).writeAsset(quantity).writeString(memo));
  }
}
