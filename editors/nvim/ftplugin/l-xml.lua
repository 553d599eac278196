require('ellkit.buffer').set_up(2, { commentstring = '<!-- %s -->', comments = 's:<!--,e:-->' })
