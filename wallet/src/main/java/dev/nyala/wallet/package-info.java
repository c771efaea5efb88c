/**
 * keosd: encrypted files of private keys, and the server that signs with them. Start at {@link
 * dev.nyala.wallet.Keosd}. One thread serves every request, and only it touches the wallets.
 */
@NullMarked
package dev.nyala.wallet;

import org.jspecify.annotations.NullMarked;
