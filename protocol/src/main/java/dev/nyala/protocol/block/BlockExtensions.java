package dev.nyala.protocol.block;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Extension;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/**
 * A block's own extensions, decoded. The block's id does not cover them.
 *
 * @param additionalSignatures the producer's signatures after the first; empty without the
 *     extension
 */
public record BlockExtensions(
    List<Signature> additionalSignatures, Optional<QuorumCertificate> certificate) {

  private static final int ADDITIONAL_SIGNATURES_TYPE = 2;
  private static final int CERTIFICATE_TYPE = 3;
  public static final BlockExtensions NONE = new BlockExtensions(List.of(), Optional.empty());

  public BlockExtensions {
    additionalSignatures = List.copyOf(additionalSignatures);
  }

  /** Refuses extensions that are unknown, malformed, repeated or out of order. */
  public static BlockExtensions decode(List<Extension> extensions) {
    if (extensions.isEmpty()) {
      return NONE;
    }
    var decoder = new Decoder();
    // nodeos reports a repeat with the code for header extensions.
    Extension.decodeAll(
        extensions,
        ErrorCode.INVALID_BLOCK_EXTENSION,
        ErrorCode.INVALID_BLOCK_HEADER_EXTENSION,
        decoder::decode);
    return new BlockExtensions(decoder.signatures, decoder.certificate);
  }

  static boolean isKnown(Extension extension) {
    return extension.type() == ADDITIONAL_SIGNATURES_TYPE || extension.type() == CERTIFICATE_TYPE;
  }

  public List<Extension> encode() {
    var extensions = new ArrayList<Extension>(2);
    if (!additionalSignatures.isEmpty()) {
      Packable signatures = out -> out.writeList(additionalSignatures);
      extensions.add(Extension.of(ADDITIONAL_SIGNATURES_TYPE, signatures));
    }
    certificate.ifPresent(content -> extensions.add(Extension.of(CERTIFICATE_TYPE, content)));
    return List.copyOf(extensions);
  }

  private static final class Decoder {
    private List<Signature> signatures = List.of();
    private Optional<QuorumCertificate> certificate = Optional.empty();

    private void decode(Extension extension) {
      var in = new ByteReader(extension.data());
      switch (extension.type()) {
        case ADDITIONAL_SIGNATURES_TYPE -> signatures = readSignatures(in);
        case CERTIFICATE_TYPE -> certificate = Optional.of(QuorumCertificate.read(in));
        default ->
            throw ErrorCode.INVALID_BLOCK_EXTENSION.because(
                "block extension " + extension.type() + " is unknown");
      }
    }

    private static List<Signature> readSignatures(ByteReader in) {
      List<Signature> list = in.readList(Signature::read);
      // Sorted by bytes rather than hashed: the sender chooses the values, and so the collisions.
      var distinct = new TreeSet<Bytes>();
      list.forEach(signature -> distinct.add(Bytes.wrap(signature.pack())));
      if (list.isEmpty() || distinct.size() < list.size()) {
        throw ErrorCode.ILL_FORMED_ADDITIONAL_BLOCK_SIGNATURES_EXTENSION.because(
            "the extension must list at least one signature, and none twice");
      }
      return list;
    }
  }
}
