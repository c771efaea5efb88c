package dev.nyala.protocol.block;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.transaction.Extension;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/**
 * A header's extensions, decoded.
 *
 * @param protocolFeatures the features that the block activates; empty without the extension
 */
public record HeaderExtensions(
    List<Digest> protocolFeatures,
    Optional<ProducerAuthoritySchedule> scheduleChange,
    Optional<FinalityExtension> finality) {

  private static final int FEATURE_ACTIVATION_TYPE = 0;
  private static final int SCHEDULE_CHANGE_TYPE = 1;
  public static final HeaderExtensions NONE =
      new HeaderExtensions(List.of(), Optional.empty(), Optional.empty());

  public HeaderExtensions {
    protocolFeatures = List.copyOf(protocolFeatures);
  }

  /** Refuses extensions that are unknown, malformed, repeated or out of order. */
  public static HeaderExtensions decode(List<Extension> extensions) {
    if (extensions.isEmpty()) {
      return NONE;
    }
    var decoder = new Decoder();
    ErrorCode invalid = ErrorCode.INVALID_BLOCK_HEADER_EXTENSION;
    Extension.decodeAll(extensions, invalid, invalid, decoder::decode);
    return new HeaderExtensions(decoder.features, decoder.schedule, decoder.finality);
  }

  public static boolean isKnown(Extension extension) {
    return extension.type() <= FinalityExtension.TYPE;
  }

  public List<Extension> encode() {
    var extensions = new ArrayList<Extension>(3);
    if (!protocolFeatures.isEmpty()) {
      Packable digests = out -> out.writeList(protocolFeatures, ByteWriter::writeDigest);
      extensions.add(Extension.of(FEATURE_ACTIVATION_TYPE, digests));
    }
    scheduleChange.ifPresent(change -> extensions.add(Extension.of(SCHEDULE_CHANGE_TYPE, change)));
    finality.ifPresent(content -> extensions.add(Extension.of(FinalityExtension.TYPE, content)));
    return List.copyOf(extensions);
  }

  private static final class Decoder {
    private List<Digest> features = List.of();
    private Optional<ProducerAuthoritySchedule> schedule = Optional.empty();
    private Optional<FinalityExtension> finality = Optional.empty();

    private void decode(Extension extension) {
      var in = new ByteReader(extension.data());
      switch (extension.type()) {
        case FEATURE_ACTIVATION_TYPE -> features = readFeatures(in);
        case SCHEDULE_CHANGE_TYPE -> schedule = Optional.of(ProducerAuthoritySchedule.read(in));
        case FinalityExtension.TYPE -> finality = Optional.of(FinalityExtension.read(in));
        default ->
            throw new UnsupportedException(
                ErrorCode.INVALID_BLOCK_HEADER_EXTENSION,
                "header extension " + extension.type() + " is unknown");
      }
    }

    private static List<Digest> readFeatures(ByteReader in) {
      List<Digest> digests = in.readList(ByteReader::readDigest);
      if (digests.isEmpty() || new TreeSet<>(digests).size() < digests.size()) {
        throw ErrorCode.ILL_FORMED_PROTOCOL_FEATURE_ACTIVATION.because(
            "an activation must list at least one feature, and none twice");
      }
      return digests;
    }
  }
}
