require('ellkit.buffer').set_up('l-xml', { comments = 's:<!--,e:-->' })
