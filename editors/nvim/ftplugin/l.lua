-- L has no comments.
require('ellkit.buffer').set_up(4, { commentstring = '', comments = '' })
