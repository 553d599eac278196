require('ellkit.buffer').set_up('rlc', { comments = ':;;' })
