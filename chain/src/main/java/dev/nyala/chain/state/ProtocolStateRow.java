package dev.nyala.chain.state;

import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;

/**
 * The protocol features that are active or due in the next block, and what they have switched on.
 *
 * @param whitelistedIntrinsics the host functions that a contract may import, in ascending order
 */
public record ProtocolStateRow(
    List<Activation> activatedProtocolFeatures,
    List<Digest> preactivatedProtocolFeatures,
    List<String> whitelistedIntrinsics,
    long numSupportedKeyTypes)
    implements Packable {
  /** A feature, and the first block in which it was active. */
  public record Activation(Digest featureDigest, long activationBlockNum) implements Packable {
    public static Activation read(ByteReader in) {
      return new Activation(in.readDigest(), in.readUint32());
    }

    @Override
    public void write(ByteWriter out) {
      out.writeDigest(featureDigest).writeUint32(activationBlockNum);
    }
  }

  public ProtocolStateRow {
    activatedProtocolFeatures = List.copyOf(activatedProtocolFeatures);
    preactivatedProtocolFeatures = List.copyOf(preactivatedProtocolFeatures);
    whitelistedIntrinsics = List.copyOf(new TreeSet<>(whitelistedIntrinsics));
  }

  public static ProtocolStateRow of(StateReader state) {
    return state.require(Tables.PROTOCOL_STATE, Key.EMPTY);
  }

  public static ProtocolStateRow read(ByteReader in) {
    return new ProtocolStateRow(
        in.readList(Activation::read),
        in.readList(ByteReader::readDigest),
        in.readList(ByteReader::readString),
        in.readUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(activatedProtocolFeatures)
        .writeList(preactivatedProtocolFeatures, ByteWriter::writeDigest)
        .writeList(whitelistedIntrinsics, ByteWriter::writeString)
        .writeUint32(numSupportedKeyTypes);
  }

  /** The active features. Worth keeping for a block, not asking for each action. */
  public FeatureSet features() {
    var digests = new ArrayList<Digest>(activatedProtocolFeatures.size());
    for (Activation activation : activatedProtocolFeatures) {
      digests.add(activation.featureDigest());
    }
    return FeatureSet.ofDigests(digests);
  }

  public ProtocolStateRow allowing(List<String> hostFunctions) {
    var imports = new ArrayList<>(whitelistedIntrinsics);
    imports.addAll(hostFunctions);
    return new ProtocolStateRow(
        activatedProtocolFeatures, preactivatedProtocolFeatures, imports, numSupportedKeyTypes);
  }

  public boolean allowsImport(String hostFunction) {
    return Collections.binarySearch(whitelistedIntrinsics, hostFunction) >= 0;
  }
}
