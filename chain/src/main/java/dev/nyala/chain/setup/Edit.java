package dev.nyala.chain.setup;

import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Optional;

/**
 * One change to a development chain's state. It travels in a block, as an action of {@code
 * eosio.null}, so that a restart or a revert makes it again. The first byte says which it is, and a
 * new layout takes a new number.
 */
public sealed interface Edit extends Packable {
  Name ACTION = Name.of("nyala.setup");

  /** No key satisfies its authorization, so only the node itself can send it. */
  default Action toAction() {
    return Action.of(
        SystemNames.NULL_ACCOUNT,
        ACTION.toString(),
        SystemNames.NULL_ACCOUNT,
        new ByteWriter().write(this));
  }

  static Edit read(ByteReader in) {
    return switch (in.readVariantIndex(5)) {
      case 0 ->
          new SetRow(
              Place.read(in),
              in.readName(),
              in.readBytes(),
              in.readOptional(list -> list.readList(SecondaryKey::read)));
      case 1 -> new DeleteRow(Place.read(in));
      case 2 -> new SetBalance(in.readName(), in.readName(), in.readAsset());
      case 3 ->
          new SetContract(
              in.readName(),
              in.readOptional(ByteReader::readBytes),
              in.readOptional(ByteReader::readBytes));
      default -> new SetKey(in.readName(), in.readName(), PublicKey.read(in));
    };
  }

  /** Where a row is. */
  record Place(Name code, Name scope, Name table, long primaryKey) implements Packable {
    static Place read(ByteReader in) {
      return new Place(in.readName(), in.readName(), in.readName(), in.readUint64());
    }

    @Override
    public void write(ByteWriter out) {
      out.writeName(code).writeName(scope).writeName(table).writeUint64(primaryKey);
    }
  }

  /** A row's key in one index, as a contract would store it. */
  record SecondaryKey(SecondaryKind kind, Bytes key) implements Packable {
    private static final List<SecondaryKind> KINDS = List.of(SecondaryKind.values());

    static SecondaryKey read(ByteReader in) {
      SecondaryKind kind = KINDS.get(in.readVariantIndex(KINDS.size()));
      return new SecondaryKey(kind, Bytes.wrap(in.readRaw(kind.size())));
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint8(KINDS.indexOf(kind)).writeRaw(key);
    }
  }

  /**
   * Adds or replaces a row.
   *
   * @param payer empty keeps the old one; a new row is then the contract's
   * @param secondaryKeys in the order of the indices; without them a row keeps those it has
   */
  record SetRow(Place place, Name payer, Bytes value, Optional<List<SecondaryKey>> secondaryKeys)
      implements Edit {
    @Override
    public void write(ByteWriter out) {
      out.writeUint8(0).write(place).writeName(payer).writeBytes(value);
      out.writeOptional(secondaryKeys, ByteWriter::writeList);
    }
  }

  /** Removes a row from its table and from the table's indices. */
  record DeleteRow(Place place) implements Edit {
    @Override
    public void write(ByteWriter out) {
      out.writeUint8(1).write(place);
    }
  }

  /** Sets a balance in a contract with the customary tables, and moves the supply by as much. */
  record SetBalance(Name contract, Name account, Asset balance) implements Edit {
    @Override
    public void write(ByteWriter out) {
      out.writeUint8(2).writeName(contract).writeName(account).writeAsset(balance);
    }
  }

  /** Replaces the code, the packed ABI or both, of an account that is created if need be. */
  record SetContract(Name account, Optional<Bytes> code, Optional<Bytes> abi) implements Edit {
    @Override
    public void write(ByteWriter out) {
      out.writeUint8(3).writeName(account);
      out.writeOptional(code, ByteWriter::writeBytes).writeOptional(abi, ByteWriter::writeBytes);
    }
  }

  /**
   * Replaces a permission's keys by one that satisfies it alone. The account is created if need be.
   *
   * @param permission empty for both {@code owner} and {@code active}
   */
  record SetKey(Name account, Name permission, PublicKey key) implements Edit {
    @Override
    public void write(ByteWriter out) {
      out.writeUint8(4).writeName(account).writeName(permission).write(key);
    }
  }
}
