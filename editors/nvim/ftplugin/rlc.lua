require('ellkit.buffer').set_up(4, { commentstring = ';; %s', comments = ':;;' })
