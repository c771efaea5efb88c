package dev.nyala.chain.setup;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Optional;

/** Sets balances in a token's {@code accounts} and {@code stat}. Rows keep any further fields. */
final class BalanceEdits {
  private static final Name ACCOUNTS = Name.of("accounts");
  private static final Name STAT = Name.of("stat");

  private BalanceEdits() {}

  static void set(ActionContext context, Edit.SetBalance edit) {
    Asset balance = edit.balance();
    if (balance.amount() < 0) {
      throw ErrorCode.ACTION_VALIDATE.because("a balance is not negative, unlike " + balance);
    }
    if (!context.isAccount(edit.account())) {
      throw ErrorCode.ACTION_VALIDATE.because("there is no account '" + edit.account() + "'");
    }
    var rows = new RowEdits(context, edit.contract());
    long code = balance.symbol().code().bits();
    var statPlace = new Edit.Place(edit.contract(), new Name(code), STAT, code);
    var stat =
        new ByteReader(
            rows.valueAt(statPlace)
                .orElseThrow(
                    () ->
                        ErrorCode.ACTION_VALIDATE.because(
                            "%s has no token %s; create it first"
                                .formatted(edit.contract(), balance.symbol().code()))));
    Asset supply = stat.readAsset();
    if (!supply.symbol().equals(balance.symbol())) {
      throw ErrorCode.ACTION_VALIDATE.because(
          "%s has %d decimals, unlike %s"
              .formatted(supply.symbol().code(), supply.symbol().decimals(), balance));
    }

    var place = new Edit.Place(edit.contract(), edit.account(), ACCOUNTS, code);
    var old = new ByteReader(rows.valueAt(place).orElse(Bytes.EMPTY));
    long before = old.hasRemaining() ? old.readAsset().amount() : 0;
    long total = supply.amount() - before + balance.amount();
    long maximum = Math.max(stat.readAsset().amount(), total);
    replaceStart(rows, place, new ByteWriter().writeAsset(balance), old);
    replaceStart(
        rows,
        statPlace,
        new ByteWriter()
            .writeAsset(new Asset(total, supply.symbol()))
            .writeAsset(new Asset(maximum, supply.symbol())),
        stat);
  }

  private static void replaceStart(
      RowEdits rows, Edit.Place place, ByteWriter start, ByteReader rest) {
    Bytes value = start.writeRaw(rest.readRaw(rest.remaining())).toBytes();
    rows.set(new Edit.SetRow(place, Name.EMPTY, value, Optional.empty()));
  }
}
