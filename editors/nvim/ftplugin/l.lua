-- L has no comments.
require('ellkit.buffer').set_up('l', { comments = '' })
