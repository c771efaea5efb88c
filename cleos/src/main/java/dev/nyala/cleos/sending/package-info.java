/** What every command that makes a transaction shares: its options, signing, sending, printing. */
@NullMarked
package dev.nyala.cleos.sending;

import org.jspecify.annotations.NullMarked;
