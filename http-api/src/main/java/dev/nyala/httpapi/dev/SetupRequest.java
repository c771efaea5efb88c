package dev.nyala.httpapi.dev;

import dev.nyala.chain.setup.Edit;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.chain.KeyForms;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Edit} as a user writes it. Scopes and keys are as {@code get_table_rows} takes them.
 */
public sealed interface SetupRequest {
  /** Throws {@link IllegalArgumentException} or {@link ChainException} if it makes no sense. */
  Edit toEdit(AbiSource abis);

  /** A row's key in one secondary index. */
  record SecondaryKey(String keyType, @Default("\"dec\"") String encodeType, String key) {
    Edit.SecondaryKey read() {
      KeyForms.Form form = KeyForms.secondary(keyType, encodeType);
      return new Edit.SecondaryKey(form.kind(), form.parse().apply(given(key, "a secondary key")));
    }
  }

  /** {@code row} is packed by the contract's ABI, unless it is a string of hex. */
  record SetRow(
      Name code,
      String scope,
      Name table,
      String key,
      Json row,
      Name payer,
      Optional<List<SecondaryKey>> secondaryKeys)
      implements SetupRequest {
    @Override
    public Edit toEdit(AbiSource abis) {
      return new Edit.SetRow(
          placeOf(code, scope, table, key),
          payer,
          row.isString() ? row.hex() : pack(abis.abiOf(code)),
          secondaryKeys.map(keys -> keys.stream().map(SecondaryKey::read).toList()));
    }

    private Bytes pack(@Nullable Abi abi) {
      String type = abi == null ? null : abi.tableType(table);
      if (abi == null || type == null) {
        throw new IllegalArgumentException(
            "no ABI of " + code + " has a table " + table + "; set one, or give the row in hex");
      }
      return abi.pack(type, row);
    }
  }

  /** See {@link Edit.DeleteRow}. */
  record DeleteRow(Name code, String scope, Name table, String key) implements SetupRequest {
    @Override
    public Edit toEdit(AbiSource abis) {
      return new Edit.DeleteRow(placeOf(code, scope, table, key));
    }
  }

  /** See {@link Edit.SetBalance}. */
  record SetBalance(@Default("\"eosio.token\"") Name code, Name account, String balance)
      implements SetupRequest {
    @Override
    public Edit toEdit(AbiSource abis) {
      return new Edit.SetBalance(code, account, Asset.of(given(balance, "the balance")));
    }
  }

  /** {@code abi} is an object, or packed as a string of hex. What is left out stays. */
  record SetCode(Name account, Optional<Bytes> wasm, Optional<Json> abi) implements SetupRequest {
    @Override
    public Edit toEdit(AbiSource abis) {
      if (wasm.isEmpty() && abi.isEmpty()) {
        throw new IllegalArgumentException("give wasm in hex, an abi, or both");
      }
      return new Edit.SetContract(
          account, wasm, abi.map(json -> json.isString() ? json.hex() : AbiJson.pack(json)));
    }
  }

  /** See {@link Edit.SetKey}. */
  record SetKey(Name account, Name permission, String key) implements SetupRequest {
    @Override
    public Edit toEdit(AbiSource abis) {
      try {
        return new Edit.SetKey(account, permission, PublicKey.parse(key));
      } catch (ChainException _) {
        // The text stays out of the message, since it may be a private key.
        throw new IllegalArgumentException(
            "give as key a public key, such as PUB_K1_... or EOS...");
      }
    }
  }

  private static Edit.Place placeOf(Name code, String scope, Name table, String key) {
    if (code.isEmpty() || table.isEmpty()) {
      throw new IllegalArgumentException("give the row's contract as code, and its table");
    }
    return new Edit.Place(
        code,
        new Name(KeyForms.anyWord(given(scope, "the scope"))),
        table,
        KeyForms.anyWord(given(key, "the row's primary key as key")));
  }

  private static String given(String text, String what) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("give " + what);
    }
    return text;
  }
}
