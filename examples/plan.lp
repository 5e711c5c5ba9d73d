\ Which projects should a workshop fund this year? Values are in thousands.
\ Some projects are worth more together, and two compete for the same customers.
Maximize
 profit: 120 webshop + 90 showroom + 150 new_line + 60 training + 80 solar + 70 van + 40 catalogue
  + 110 automation
  + [ 80 webshop * van + 60 webshop * catalogue + 100 new_line * automation
      + 50 training * automation - 140 webshop * showroom ] / 2
Subject To
 budget: 60 webshop + 80 showroom + 140 new_line + 20 training + 70 solar + 45 van + 10 catalogue
  + 120 automation <= 330
 staff: 1.5 webshop + 2 showroom + 3 new_line + 0.5 training + 0.5 van + automation <= 5
 roof: solar + showroom <= 1
 skills: automation - training <= 0
Binary
 webshop showroom new_line training solar van catalogue automation
End
