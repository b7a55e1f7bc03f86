package optim

var rsvAnchorSpec = rlbfgsSpec
