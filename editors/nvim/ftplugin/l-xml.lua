require('ellkit.buffer').set_up({ commentstring = '<!-- %s -->', comments = 's:<!--,e:-->' })
